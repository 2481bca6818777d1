import _thread
import os
import pickle
import threading
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, SCANS_A_LAP, cli_json, pose_at, write_method

import loopscope

pytestmark = pytest.mark.filterwarnings("ignore::loopscope.LoopscopeWarning")
TEMPLATE = ROOT / "samples/methods/template.py"


def untimed(fields):
    """Times differ from run to run."""
    if isinstance(fields, list):
        return [untimed(one) for one in fields]
    if not hasattr(fields, "items"):
        return fields
    return {name: untimed(one) for name, one in fields.items() if name != "ms_per_keyframe"}


def test_a_drive_gives_its_scans_and_poses(lap):
    drive = loopscope.open(lap)
    assert len(drive) == len(list(drive)) == SCANS_A_LAP + 40
    stored = np.fromfile(lap / "000129.bin", "f4").reshape(-1, 4)
    assert drive.scan(-1).dtype == np.float32 and np.array_equal(drive.scan(-1), stored)
    assert drive.reference[7] == pytest.approx(pose_at(7))
    assert drive.odometry[7][:3, 3] == pytest.approx(1.03 * pose_at(7)[:3, 3])
    with pytest.raises(IndexError):
        drive.scan(len(drive))


def test_the_reading_options_are_keywords_and_outlast_a_change_of_folder(lap):
    Path("other.txt").write_text((lap / "odometry.txt").read_text())
    drive = loopscope.open(os.path.relpath(lap), poses="other.txt", parameters={"input.up": "z"})
    assert drive.reference[7][:3, 3] == pytest.approx(1.03 * pose_at(7)[:3, 3])
    expected = cli_json("eval", lap, "--poses", "other.txt", "--method", "ring")["revisits"]
    os.mkdir("elsewhere")
    os.chdir("elsewhere")
    assert drive.evaluate("ring").revisits == expected


def test_one_open_drive_gives_each_commands_figures_exactly(lap):
    drive = loopscope.open(lap)
    for method, parameters in (
        ("ring", {"ring.range_m": 25, "consistency.enabled": False}),
        ("consensus", {}),
        (TEMPLATE, {"template.rings": np.int64(9), "protocol.radius_m": 4.0}),
    ):
        words = [lap, "--method", method, "--no-cache"]
        words += [f"--set={name}={value}" for name, value in parameters.items()]
        result = drive.evaluate(method, parameters)
        assert untimed(result) == untimed(cli_json("eval", *words, "--matches", "m.csv"))
        table = np.genfromtxt("m.csv", delimiter=",", names=True)
        assert list(result.matches) == list(table.dtype.names)
        for name in "query", "match", "distance", "yaw_deg", "is_true":
            assert np.array_equal(result.matches[name], table[name], equal_nan=True)
        assert drive.explain(method, parameters) == cli_json("explain", *words)
    assert pickle.loads(pickle.dumps(result)).max_f1 == result["max_f1"]
    compared = cli_json("compare", lap, "--with", "ring", TEMPLATE, "--protocol", "fresco")
    found = drive.compare(["ring", TEMPLATE], protocol="fresco")
    assert untimed(found) == untimed(compared["contenders"])


def test_the_trajectory_and_the_loops_are_right(lap):
    drive = loopscope.open(lap)
    assert np.abs(drive.odometry - drive.reference).max() > 1
    assert np.abs(drive.trajectory() - drive.reference).max() < 0.2
    loops = drive.loops()
    truth = np.linalg.inv(drive.reference[loops["match"]]) @ drive.reference[loops["query"]]
    assert len(truth) > 30
    assert np.c_[loops["x"], loops["y"]] == pytest.approx(truth[:, :2, 3], abs=0.1)


def test_images_come_with_their_axes(lap):
    drive = loopscope.open(lap)
    images = drive.images(3, "scan-context", {"scan-context.rings": 7})
    image = images["Scan Context"]
    assert image.pixels.shape == (7, 60) and image.columns == ("azimuth (°)", 0, 360)
    assert np.sum(drive.images(3, TEMPLATE)["Descriptor"].pixels ** 2) == pytest.approx(1)


def test_errors_and_warnings_are_ordinary_ones(lap):
    with pytest.raises(OSError, match="nowhere"):
        loopscope.open("nowhere-\udcff")
    with pytest.raises(ValueError, match="--psoes"):
        loopscope.open(lap, psoes="a.txt")
    drive = loopscope.open(lap, parameters={"consistency.enabled": False})
    with pytest.raises(loopscope.UsageError, match="ring.range_m"):
        drive.evaluate("ring", {"ring.rnage_m": 3})
    with pytest.raises(loopscope.MethodError, match="line 4: ZeroDivisionError"):
        drive.evaluate(write_method("own.py", "def describe(self, points): return 1 / 0"))
    with pytest.warns(loopscope.LoopscopeWarning, match="fresco.range_m"):
        drive.evaluate("ring", {"fresco.range_m": 30})
    for name in "first", "second":
        write_method(f"{name}.py", "def describe(self, points): return points.mean(axis=0)")
        Path(f"{name}.toml").write_text(f"method = '{name}.py'")
    assert drive.evaluate(params="first.toml", trust=True).method == "first"
    with pytest.raises(loopscope.ConsentError):
        drive.evaluate(params="second.toml")


def test_a_long_call_shows_progress_frees_the_gil_and_obeys_ctrl_c(lap):
    activities = set()
    drive = loopscope.open(lap, progress=lambda activity, done, total: activities.add(activity))
    body = "def describe(self, points):\n    open('hangs', 'w')\n    time.sleep(99999)"

    def interrupt():
        while not Path("hangs").exists() or "Describing keyframes" not in activities:
            threading.Event().wait(0.01)
        _thread.interrupt_main()

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        drive.evaluate(write_method("own.py", body), {"python.timeout_s": 86400})
    assert drive.evaluate("ring").max_f1 > 0.9


@pytest.mark.parametrize("method", ["ring", TEMPLATE])
def test_the_detector_gives_the_loops_of_the_evaluation(lap, method):
    drive = loopscope.open(lap)
    drive.export(method, {"consistency.online": False}, parameter_file="p.toml")
    expected = drive.evaluate(params="p.toml").matches
    detector = loopscope.Detector("p.toml", threads=1)
    found = [one for scan in zip(drive, drive.reference) for one in detector.add(*scan)]
    assert [one.distance for one in found] == list(expected["distance"])
    is_accepted = np.isin(expected["outcome"], ["true", "false"])
    assert [one.is_loop for one in found] == list(is_accepted) and is_accepted.any()


def test_the_detector_corrects_the_trajectory_and_keeps_its_map(lap):
    drive = loopscope.open(lap)
    settings = {"method": "ring", "preset": "paper", "ring.threshold": 0.5}
    settings["consistency.online"] = True
    detector = loopscope.Detector(settings)
    for scan, points in enumerate(drive):
        detector.add(points[:, :3].astype(float), drive.odometry[scan], 10**18 + scan)
    assert {one.verdict for one in detector.candidates()} >= {"confirmed", "rejected"}
    loop = next(one for one in detector.candidates() if one.is_loop)
    assert loop.covariance.shape == (6, 6) and loop.match_stamp_ns == 10**18 + loop.match
    detector.save_map("a.map")
    loaded = loopscope.Detector(settings)
    loaded.load_map(Path("a.map"))
    trajectory = loaded.trajectory()
    assert np.abs(trajectory.poses - drive.reference[trajectory.scans]).max() < 0.2
    with pytest.raises(ValueError, match="N × 3"):
        loaded.add(np.zeros(12), np.eye(4))
