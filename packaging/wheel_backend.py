"""Builds the Python package's wheel for pip (PEP 517). As a script, it packs build/python.

The wheel uses the system's libraries, so it suits the release of Debian that it was built on.
"""

from __future__ import annotations

import base64
import hashlib
import os
import re
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BYTES_TO_COMPILE = 1_500_000_000


def version() -> str:
    return re.findall(r"project\(Loopscope VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def pack(built: Path, folder: Path) -> str:
    """Writes the wheel of a built package into the folder, and returns its name."""
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    name = f"loopscope-{version()}"
    files = {f"loopscope/{one.name}": one.read_bytes() for one in built.glob("*") if one.is_file()}
    files[f"{name}.dist-info/METADATA"] = (
        f"Metadata-Version: 2.1\nName: loopscope\nVersion: {version()}\n"
        "Summary: LiDAR place recognition: find, score and explain loop closures\n"
        "Requires-Python: >=3.8\nRequires-Dist: numpy\n"
    ).encode()
    files[f"{name}.dist-info/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: loopscope\nRoot-Is-Purelib: false\nTag: {tag}\n"
    ).encode()
    record = f"{name}.dist-info/RECORD"
    files[record] = ("".join(map(record_line, files, files.values())) + f"{record},,\n").encode()
    wheel = folder / f"{name}-{tag}.whl"
    with zipfile.ZipFile(wheel.with_suffix(".part"), "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in files.items():
            archive.writestr(path, content)
    wheel.with_suffix(".part").replace(wheel)
    return wheel.name


def build_wheel(
    wheel_directory: str, config_settings: Any = None, metadata_directory: Any = None
) -> str:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    jobs = max(1, min(os.cpu_count() or 1, memory // BYTES_TO_COMPILE))
    with tempfile.TemporaryDirectory() as build:
        options = ["-B", build, "-DLOOPSCOPE_WINDOW=OFF", f"-DPython_EXECUTABLE={sys.executable}"]
        try:
            subprocess.run(["cmake", "--preset=default", *options], cwd=ROOT, check=True)
        except (OSError, subprocess.CalledProcessError):
            sys.exit(
                "Loopscope's libraries are missing. In a clone, run "
                "`packaging/install-packages detector programs`, and try again."
            )
        target = ["--target", "loopscope_python", "--parallel", str(jobs)]
        subprocess.run(["cmake", "--build", build, *target], check=True)
        return pack(Path(build, "python", "loopscope"), Path(wheel_directory))


if __name__ == "__main__":
    print(pack(ROOT / "build/python/loopscope", ROOT / "build/packages"))
