import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import loopscope

ROOT = Path(__file__).parents[2]
CLI = Path(loopscope.__file__).parents[2] / "bin/loopscope-cli"
SCANS_A_LAP = 90


def pose_at(scan):
    """A circle of radius 30 m, whose second lap is 0.5 m wider."""
    angle = 2 * np.pi * scan / SCANS_A_LAP
    radius = 30 + 0.5 * (scan >= SCANS_A_LAP)
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array(
        [[cos, -sin, 0, radius * sin], [sin, cos, 0, 30 - radius * cos], [0, 0, 1, 0], [0, 0, 0, 1]]
    )


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def lap(tmp_path_factory):
    """Random walls on flat ground, with poses and an odometry that is 3 % too long."""
    folder = tmp_path_factory.mktemp("lap")
    random = np.random.default_rng(1)
    parts = []
    for _ in range(120):
        start, along = random.uniform((-55, -25), (55, 85)), random.normal(0, 3, 2)
        wall = start + random.random((250, 1)) * along
        parts.append(np.c_[wall, random.uniform(-1.5, random.uniform(0, 5), 250)])
    parts.append(np.c_[random.uniform((-60, -30), (60, 90), (15000, 2)), np.full(15000, -1.8)])
    world = np.vstack(parts)
    poses = np.array([pose_at(scan) for scan in range(SCANS_A_LAP + 40)])
    for scan, pose in enumerate(poses):
        local = (world - pose[:3, 3]) @ pose[:3, :3]
        local = local[np.hypot(*local[:, :2].T) < 28]
        np.c_[local, local[:, 2] % 1].astype("f4").tofile(folder / f"{scan:06}.bin")
    np.savetxt(folder / "poses.txt", poses[:, :3].reshape(-1, 12))
    poses[:, :3, 3] *= 1.03
    np.savetxt(folder / "odometry.txt", poses[:, :3].reshape(-1, 12))
    return folder


def cli_words(*words):
    return [CLI, *map(str, words), "--json", "--set", f"python.interpreter={sys.executable}"]


def run_cli(*words):
    return subprocess.run(cli_words(*words), capture_output=True, text=True)


def cli_json(*words):
    done = run_cli(*words)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def write_method(name, body, head=""):
    """The body starts at line 4."""
    lines = "".join(f"    {line}\n" for line in body.strip("\n").split("\n"))
    Path(name).write_text(
        f"import os, time, numpy as np, loopscope; {head}\n\nclass Own(loopscope.Method):\n{lines}"
    )
    return name
