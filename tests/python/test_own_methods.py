import csv
import importlib.util
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, SCANS_A_LAP, cli_json, cli_words, run_cli, write_method

QUICK = "--set", "consistency.enabled=false"
SOLID = ROOT / "samples/methods/solid.py"
RINGS = """
rings = loopscope.Parameter(20, low=1, high=80)
def describe(self, points):
    return np.histogram(np.hypot(points[:, 0], points[:, 1]), self.rings, (0, 28))[0]
"""


def matches(lap, *words):
    cli_json("eval", lap, "--matches", "matches.csv", *QUICK, *words)
    with open("matches.csv") as stream:
        return list(csv.DictReader(stream))


def distances(lap, *words):
    return [float(row["distance"]) for row in matches(lap, *words)]


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "manhattan"])
def test_a_plain_distance_is_that_of_numpy_with_or_without_a_key_or_batches(lap, metric):
    formula = {
        "euclidean": "np.linalg.norm(a - b)",
        "cosine": "1 - a @ b / np.linalg.norm(a) / np.linalg.norm(b)",
        "manhattan": "np.abs(a - b).sum()",
    }[metric]
    own = write_method("a.py", f"{RINGS}def compare(self, a, b): return {formula}")
    expected = distances(lap, "--method", own)
    plain = f"{RINGS}metric = '{metric}'\n"
    batched = plain.replace("def describe(", "def one(") + (
        "def describe_batch(self, scans):\n"
        "    open('sizes', 'a').write(f'{len(scans)} ')\n"
        "    return np.stack([self.one(points) for points in scans])"
    )
    keyed = plain + "def key(self, descriptor): return descriptor[:2]"
    for body, more in (plain, ()), (batched, ()), (keyed, ("b.candidates=500",)):
        found = distances(lap, "--method", write_method("b.py", body), *QUICK, *more)
        assert found == pytest.approx(expected, rel=1e-5, abs=1e-6)
    assert max(map(int, Path("sizes").read_text().split())) == 8


def test_the_cache_serves_an_unchanged_method_and_follows_all_that_it_depends_on(lap):
    Path("weights.txt").write_text("1")
    Path("given.txt").write_text("1")
    Path("helper.py").write_text("GAIN = 1")
    body = """
depends_on = ["weights.txt"]
given = loopscope.Parameter(pathlib.Path("given.txt"))
factor = 1
gain = loopscope.Parameter(1.0)
mode = loopscope.Parameter("Once", choices=["Once", "Twice"])
def __init__(self):
    self.total = float(open("weights.txt").read()) * float(self.given.read_text()) * self.gain
def describe(self, points):
    open("calls", "a").write(".")
    return [self.factor * len(points) * self.total * helper.GAIN * (1 + (self.mode == "Twice"))]
"""
    run = lap, "--method", write_method("own.py", body, "import helper, pathlib")
    expected = np.array(distances(*run))
    calls = Path("calls").read_text()
    assert distances(*run) == list(expected) and Path("calls").read_text() == calls
    assert distances(*run, "--set", "own.gain=2", "own.mode=twice") == list(4 * expected)
    for file in "weights.txt", "given.txt", "helper.py", "own.py":
        Path(file).write_text(Path(file).read_text().replace("1", "2", 1))
        expected *= 2
        assert distances(*run) == list(expected), file
    assert not Path("__pycache__").exists()


@pytest.mark.parametrize(
    "pose, expected",
    [
        ("None", ("", "", "")),
        ("350", ("", "", -10)),
        ("(1, 2, 90)", (1, 2, 90)),
        ("np.array([[0, -1, 1], [1, 0, 2], [0, 0, 1]])", (1, 2, 90)),
    ],
)
def test_compare_may_give_a_yaw_or_a_pose(lap, pose, expected):
    own = write_method("own.py", f"{RINGS}def compare(self, a, b): return 0.5, {pose}")
    row = matches(lap, "--method", own, "--set", "sensor.levelling=none")[0]
    assert tuple(row[name] and float(row[name]) for name in ("x", "y", "yaw_deg")) == expected


@pytest.mark.parametrize(
    "statement, message",
    [
        ("return points.nothing", r", line 5: AttributeError.*describing scan \d+"),
        ("return np.zeros(2) + np.zeros(3", r", line 5: SyntaxError"),
        ("import no_such_module", r", line 5: ModuleNotFound.*python\.interpreter"),
        ("import ctypes; ctypes.string_at(0)", r", line 5: Python crashed"),
        ("os._exit(3)", r": Python ended with exit code 3"),
        ("raise SystemExit(0)", r", line 5: SystemExit"),
        ("input()", r", line 5: EOFError"),
        ("return [np.nan]", r", line 4: describe returned NaN"),
        ("return [1e300]", r", line 4: describe returned NaN or infinity"),
        ("return None", r", line 4: describe returned NoneType"),
        ("return [1j]", r", line 4: describe returned complex"),
        ("return points[:, 0]", r": describe returned the shape \(\d+\) for scan \d+, and"),
        ("return [1]\ndef key(self, d): return np.ones(os.urandom(1)[0] + 1)", r": key returned"),
        ("return [1]\ndef compare(self, a, b): return np.nan", r", line 6: compare returned nan"),
        ("return [1]\ndef compare(self, a, b): return 0, (1, 2)", r", line 6: compare's pose"),
        ("return [1]\nx = loopscope.Parameter(5, low=6)", r", line 6: ValueError: the default 5"),
        ("return [1]\nthreshold = loopscope.Parameter(1)", r": a parameter cannot be called"),
        ("return [1]\ndepends_on = 'gone.pt'", r": depends_on names .*gone\.pt"),
    ],
)
def test_a_fault_ends_the_run_with_its_place_and_keeps_the_earlier_output(lap, statement, message):
    Path("kept.csv").write_text("earlier")
    own = write_method("own.py", f"def describe(self, points):\n    {statement}")
    done = run_cli("eval", lap, "--method", own, "--matches", "kept.csv", *QUICK)
    assert (done.returncode, done.stdout) == (1, "")
    assert re.search(r"own\.py" + message, done.stderr), done.stderr
    assert Path("kept.csv").read_text() == "earlier"


def test_a_hang_is_stopped_and_its_line_is_named(lap):
    own = write_method("own.py", "def describe(self, points):\n    time.sleep(9999)")
    done = run_cli("eval", lap, "--method", own, *QUICK, "python.timeout_s=10")
    assert "own.py, line 5: it gave no answer for 10 s" in done.stderr


def test_a_print_goes_to_standard_error_and_changes_nothing(lap):
    noisy = RINGS.replace("    return", "    print('text'); os.write(1, b'bytes'); return")
    done = run_cli("eval", lap, "--method", write_method("a.py", noisy), *QUICK)
    assert "text" in done.stderr and "bytes" in done.stderr and done.stdout.startswith("{")
    quiet = write_method("b.py", RINGS)
    assert distances(lap, "--method", "a.py") == distances(lap, "--method", quiet)


@pytest.mark.parametrize("sent, code", [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_method_that_hangs_ends_with_the_program(lap, sent, code):
    body = "def describe(self, points):\n    os.mkdir(f'pid-{os.getpid()}')\n    while True: pass"
    words = cli_words("eval", lap, "--method", write_method("own.py", body), *QUICK)
    # The pipe closes only when every process that holds it has ended.
    with subprocess.Popen(words + ["python.timeout_s=86400"], stderr=subprocess.PIPE) as program:
        while not list(Path().glob("pid-*")):
            assert program.poll() is None
            time.sleep(0.01)
        program.send_signal(sent)
        program.communicate()
    assert program.returncode == code


def test_code_that_a_file_names_runs_only_with_consent(lap):
    Path("sub").mkdir()
    write_method("sub/own.py", RINGS, "open('ran', 'w')")
    Path("sub/python").write_text("#!/bin/sh\ntouch ran\n")
    Path("sub/python").chmod(0o755)
    Path("numpy.py").write_text("open('ran', 'w')")
    settings = "own.rings = 7\nmethod = 'own.py'\n"
    Path("sub/p.toml").write_text(settings)
    Path("sub/p.loopscope").write_text(
        f"format_version = 5\n[drive]\npath = '{lap}'\n[settings]\n{settings}"
    )
    Path("sub/l.md").write_text("# L\n## S\n```lab\nmethods = ['own.py']\n```\n")
    Path("sub/i.toml").write_text("python.interpreter = './python'")
    project = "eval", "sub/p.loopscope", *QUICK
    for words in (
        project,
        ("eval", lap, "--params", "sub/p.toml"),
        ("compare", lap, "--with", "sub/p.toml"),
        ("lesson", "sub/l.md"),
    ):
        done = run_cli(*words)
        assert done.returncode == 1 and re.search(r"own\.py.*--trust", done.stderr), words
    harmless = write_method("harmless.py", RINGS)
    words = cli_words("eval", lap, "--params", "sub/i.toml", "--method", harmless)[:-2]
    assert "--trust" in subprocess.run(words, capture_output=True, text=True).stderr
    assert cli_json(*project, "--method", "ring")["method"] == "ring"
    assert cli_json("eval", lap, "--method", harmless, *QUICK)["max_f1"] > 0
    assert not Path("ran").exists()
    for consent in ("--trust",), ("--method", "sub/own.py"):
        assert cli_json(*project, *consent)["parameters"]["own.rings"] == 7
    assert Path("ran").exists()


def test_names_that_would_clash_are_refused(lap):
    os.mkdir("a")
    files = [write_method(name, RINGS) for name in ("own.py", "a/own.py")]
    assert "would both be the method own" in run_cli("compare", lap, "--with", *files).stderr
    for name in "ring.py", "protocol.py":
        assert "Rename" in run_cli("eval", lap, "--method", write_method(name, RINGS)).stderr


def test_it_runs_in_every_command(lap):
    own = write_method("my rings.py", RINGS)
    listed = cli_json("methods", "--method", own)["methods"][-1]
    assert listed["parameters"][0]["name"] == "my_rings.rings"
    tuned = "tune", lap, "--method", own, "--trials", 3, "--out", "t.toml", "--table", "t.csv"
    cli_json(*tuned, *QUICK)
    assert "my_rings.rings" in Path("t.csv").read_text()
    assert "picture_m" not in Path("t.csv").read_text()
    assert cli_json("eval", lap, "--params", "t.toml", "--trust")["method"] == "my_rings"
    compared = cli_json("compare", lap, "--with", own, "ring")["contenders"]
    assert [one["label"] for one in compared] == ["my rings.py", "RING"]
    assert "failures" in cli_json("explain", lap, "--method", own, *QUICK)
    assert "my rings.py" in str(cli_json("robustness", lap, "--with", own, "--sweep", "y_m"))
    assert "my rings.py" in str(cli_json("invariance", lap, "--with", f"{own} my_rings.rings=5"))
    cli_json("report", lap, "--method", own, *QUICK)
    assert "my rings.py" in Path("report.html").read_text()
    scans = lap / "000000.bin", lap / f"{SCANS_A_LAP:06}.bin"
    cli_json("pair", *scans, "--method", SOLID, "--images", "images")
    assert Path("images/query-azimuth.png").exists()
    assert cli_json("locate", scans[1], lap, "--method", own)["pose"]["y"] == pytest.approx(
        -0.5, abs=0.1
    )


def test_solid_is_short_counts_as_by_hand_and_finds_the_yaw(lap):
    assert len(SOLID.read_text().splitlines()) < 60
    specification = importlib.util.spec_from_file_location("solid", SOLID)
    module = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(module)
    # The top bin has two points and weighs 1, and another has one and weighs 0.5.
    points = np.array([[5, 0.1, 1, 0], [-0.1, 9, 2, 0], [-5, -0.1, -1, 0], [1, 0, 0, 0]], "f4")
    descriptor = module.Solid().describe(points)
    expected = np.zeros(100)
    expected[[2, 4, 40, 55, 70]] = 1.5, 1, 1, 1, 0.5
    assert descriptor == pytest.approx(expected)

    seen = np.fromfile(lap / "000000.bin", "f4").reshape(-1, 4)
    np.c_[seen[:, 1], -seen[:, 0], seen[:, 2:]].tofile("left.bin")
    found = cli_json("pair", "left.bin", lap / "000000.bin", "--method", SOLID)
    assert found["distance"] < 1e-3 and found["pose"]["yaw_deg"] == pytest.approx(90, abs=0.1)
