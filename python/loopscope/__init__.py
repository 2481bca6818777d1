"""LiDAR place recognition: find, score and explain a drive's loop closures.

    drive = loopscope.open("my-drive")
    result = drive.evaluate(method="ring", parameters={"ring.range_m": 25})
    result.max_f1, result.matches["query"]

Frames are x forward, y left and z up, in metres. T_a_b takes points from b to a.
"""

from ._calls import LoopscopeWarning
from ._core import ConsentError, InputError, MethodError, UsageError
from ._core import version as __version__
from .detector import Candidate, Detector, Trajectory
from .drive import Drive, open
from .method import Image, Method, Parameter
from .result import Result

__all__ = [
    "Candidate",
    "ConsentError",
    "Detector",
    "Drive",
    "Image",
    "InputError",
    "LoopscopeWarning",
    "Method",
    "MethodError",
    "Parameter",
    "Result",
    "Trajectory",
    "UsageError",
    "__version__",
    "open",
]
