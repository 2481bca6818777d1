"""Runs a user's method for the programs, in the user's own interpreter.

A message is the length of its JSON header (uint32), the header, and the bytes of the arrays that
the header lists. A length of 0 says that the work goes on.
"""

from __future__ import annotations

import faulthandler
import json
import math
import numbers
import os
import resource
import select
import signal
import socket
import struct
import sys
import threading
import time
import traceback
import types
from pathlib import Path
from typing import Any, Callable, Dict, Iterator, List, Sequence, Tuple

Header = Dict[str, Any]
Reply = Tuple[Header, List["np.ndarray"]]

HEARTBEAT_S = 0.2
KEPT_INSTANCES = 3


class Channel:
    """The socket to the program."""

    def __init__(self, descriptor: int) -> None:
        self.socket = socket.socket(fileno=descriptor)
        self.socket.set_inheritable(False)
        self.last_beat = 0.0

    def read(self, count: int) -> bytearray:
        data = bytearray(count)
        view = memoryview(data)
        while view:
            received = self.socket.recv_into(view)
            if received == 0:
                os._exit(0)
            view = view[received:]
        return data

    def receive(self) -> tuple[Header, list[np.ndarray]]:
        header = json.loads(self.read(struct.unpack("=I", self.read(4))[0]))
        data = self.read(header["bytes"])
        arrays: list[np.ndarray] = []
        offset = 0
        for kind, shape in header["arrays"]:
            arrays.append(np.ndarray(shape, kind, data, offset))
            offset += arrays[-1].nbytes
        self.last_beat = time.monotonic()
        return header, arrays

    def send(self, header: Header, arrays: Sequence[np.ndarray] = ()) -> None:
        header["arrays"] = [[array.dtype.str, array.shape, array.nbytes] for array in arrays]
        # A file's name may hold bytes that are no text.
        text = json.dumps(header, ensure_ascii=False).encode(errors="replace")
        parts = [struct.pack("=I", len(text)), text, *(array.tobytes() for array in arrays)]
        self.socket.sendall(b"".join(parts))

    def beat(self) -> None:
        if time.monotonic() - self.last_beat > HEARTBEAT_S:
            self.socket.sendall(bytes(4))
            self.last_beat = time.monotonic()

    def end_with_the_program(self) -> None:
        """A method that hangs must not outlive a program that was killed."""
        waiting = select.poll()
        waiting.register(self.socket, select.POLLRDHUP)
        waiting.poll()
        os._exit(0)


class BadMethod(Exception):
    """The method broke its contract, in the function that is given."""

    def __init__(self, problem: str, function: Callable[..., Any] | None = None) -> None:
        super().__init__(problem)
        self.code = getattr(function, "__code__", None)


def run_module(name: str, file: str, source: bytes) -> types.ModuleType:
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = file
    exec(compile(source, file, "exec", dont_inherit=True), vars(module))
    return module


def refuse_rest_of_package(name: str) -> None:
    raise AttributeError(
        f"a method has loopscope.Method, Parameter and Image, and no loopscope.{name}. "
        'Put a script under `if __name__ == "__main__":`'
    )


def checked_array(value: Any, function: Callable[..., Any], kind: str | None = None) -> np.ndarray:
    """The function's result as an array of finite numbers."""
    with np.errstate(over="ignore"):
        array = np.asarray(value)
        if array.dtype.kind not in "biufc":
            problem = f"returned {type(value).__name__}, and not an array of numbers"
        elif kind and array.dtype.kind == "c":
            problem = "returned complex numbers. Take their magnitude, or define compare"
        elif kind and array.size == 0:
            problem = "returned an empty array"
        elif not np.isfinite(array := array.astype(kind or array.dtype, copy=False)).all():
            problem = "returned NaN or infinity. Look for a division by 0"
        else:
            return array.copy()  # The method may fill the same buffer again.
    raise BadMethod(f"{function.__name__} {problem}", function)


def pose_row(result: Any, compare: Callable[..., Any]) -> tuple[float, float, float, float]:
    """The distance, x, y and yaw in degrees. What the method does not give is NaN."""
    distance, *rest = result if isinstance(result, (tuple, list)) and result else (result,)
    pose = rest[0] if len(rest) == 1 else rest or None
    try:
        distance = float(distance)
    except (TypeError, ValueError):
        distance = math.nan
    if not distance > -math.inf:
        raise BadMethod(f"compare returned {result!r:.60}, and not a distance", compare)
    if pose is None:
        return distance, math.nan, math.nan, math.nan
    given = checked_array(pose, compare, "f8")
    if given.size == 1:
        return distance, math.nan, math.nan, given.item()
    if given.shape == (3,):
        return distance, given[0], given[1], given[2]
    if given.shape in ((3, 3), (4, 4)):
        return distance, given[0, -1], given[1, -1], math.degrees(math.atan2(*given[1::-1, 0]))
    raise BadMethod("compare's pose must be yaw_deg, (x, y, yaw_deg) or a matrix", compare)


class Worker:
    """Answers the calls load, describe and compare."""

    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self.file = ""
        self.api: Any = None
        self.method_class: Any = None
        self.parameters: dict[str, Any] = {}
        self.instances: dict[str, Any] = {}
        self.item: int | None = None  # This is the scan or the match that is being worked on.
        self.may_be_interrupted = False

    def defines(self, name: str) -> bool:
        return getattr(self.method_class, name) is not getattr(self.api.Method, name)

    def each(self, items: Sequence[Any]) -> Iterator[Any]:
        for self.item, item in enumerate(items):
            self.channel.beat()
            yield item
        self.item = None

    def load(self, header: Header, arrays: list[np.ndarray]) -> Reply:
        api_source, file, source = (array.tobytes() for array in arrays)
        self.file = os.fsdecode(file)
        self.api = run_module("loopscope", "loopscope", api_source)
        vars(self.api)["__getattr__"] = refuse_rest_of_package
        sys.path.insert(0, os.path.dirname(self.file))
        module = run_module("loopscope_method", self.file, source)
        classes = {
            value
            for value in vars(module).values()
            if isinstance(value, type)
            and issubclass(value, self.api.Method)
            and value.__module__ == module.__name__
        }
        classes -= {base for one in classes for base in one.__mro__[1:]}
        if len(classes) != 1:
            raise BadMethod(
                f"it has {len(classes)} classes that derive from loopscope.Method, and needs one"
            )
        self.method_class = classes.pop()
        if not self.defines("describe") and not self.defines("describe_batch"):
            raise BadMethod("its class needs a function describe(self, points)")
        for owner in reversed(self.method_class.__mro__):
            for name in vars(owner):
                if isinstance(value := getattr(self.method_class, name, None), self.api.Parameter):
                    self.parameters[name] = value
        return self.declaration(), []

    def beside_file(self, path: Any) -> str:
        return os.path.normpath(os.path.join(os.path.dirname(self.file), path))

    def imported_files(self) -> list[str]:
        """The user's own modules. A library in an environment has its version in the key."""
        libraries = tuple(os.path.join(one, "") for one in (sys.prefix, sys.base_prefix))
        folder = os.path.join(os.path.dirname(self.file), "")
        files = (getattr(module, "__dict__", {}).get("__file__") for module in sys.modules.values())
        return sorted(
            file
            for file in list(files)
            if isinstance(file, str)
            and file != self.file
            and os.path.isabs(file)
            and "-packages" not in file
            and (not file.startswith(libraries) or os.path.dirname(file) == folder[:-1])
        )

    def declaration(self) -> Header:
        own = self.method_class
        if own.metric not in ("euclidean", "cosine", "manhattan"):
            raise BadMethod("metric must be 'euclidean', 'cosine' or 'manhattan'")
        named = own.depends_on
        named = [named] if isinstance(named, (str, os.PathLike)) else named
        dependencies = [self.beside_file(one) for one in named]
        for file in dependencies:
            if not os.path.isfile(file):
                raise BadMethod(f"depends_on names {file}, which is no file")
        return {
            "title": str(own.title),
            "summary": " ".join((own.__doc__ or "").strip().split("\n\n")[0].split()),
            "metric": own.metric,
            "threshold": float(np.clip(np.nan_to_num(own.default_threshold), -1e9, 1e9)),
            "keeps_ground": bool(own.keeps_ground),
            "batch_size": min(max(int(own.batch_size), 1), 256),
            "processes": min(max(int(own.processes), 1), 256),
            "has_compare": self.defines("compare"),
            "has_key": self.defines("key"),
            "dependencies": dependencies + self.imported_files(),
            "environment": f"{sys.prefix} {sys.version} {np.__version__}",
            "parameters": [self.declared(name, one) for name, one in self.parameters.items()],
        }

    def declared(self, name: str, parameter: Any) -> Header:
        default = parameter.default
        if isinstance(default, os.PathLike):
            default = self.beside_file(default)
        elif not isinstance(default, (bool, str)):
            is_whole = isinstance(default, numbers.Integral)
            is_whole &= parameter.low.is_integer() and parameter.high.is_integer()
            default = int(default) if is_whole else float(default)
        texts = {part: str(getattr(parameter, part)) for part in ("help", "unit", "label")}
        limits = {"low": parameter.low, "high": parameter.high, "choices": parameter.choices}
        return {"name": name, "default": default, **limits, **texts}

    def instance(self, header: Header) -> Any:
        """Making one may load a network, so the last few are kept."""
        method = self.instances.pop(header["settings"], None)
        if method is None:
            method = self.method_class.__new__(self.method_class)
            for (name, parameter), value in zip(self.parameters.items(), header["values"]):
                if parameter.choices:
                    value = next(one for one in parameter.choices if one.lower() == value)
                elif isinstance(parameter.default, os.PathLike):
                    value = Path(value)
                setattr(method, name, value)
            method.__init__()
        self.instances[header["settings"]] = method
        if len(self.instances) > KEPT_INSTANCES:
            del self.instances[next(iter(self.instances))]
        return method

    def describe(self, header: Header, scans: list[np.ndarray]) -> Reply:
        """Replies with each scan's descriptor and key, and then with the images."""
        method = self.instance(header)
        untouched = scans[0].copy() if header["wants_images"] else None
        kind = None if self.defines("compare") else "f4"
        if self.defines("describe_batch"):
            batch = list(method.describe_batch(scans))
            if len(batch) != len(scans):
                problem = f"describe_batch gave {len(batch)} descriptors for {len(scans)} scans"
                raise BadMethod(problem, method.describe_batch)
            found = [checked_array(one, method.describe_batch, kind) for one in self.each(batch)]
        else:
            describe = method.describe
            found = [checked_array(describe(one), describe, kind) for one in self.each(scans)]
        if self.defines("key"):
            key = method.key
            found += [checked_array(key(one.copy()), key, "f4") for one in self.each(found)]
        if untouched is None:
            return {}, found
        images = self.images(method, untouched, found[0])
        captions = [self.caption(name, image) for name, image in images.items()]
        return {"images": captions}, found + [image.pixels for image in images.values()]

    def images(self, method: Any, points: np.ndarray, descriptor: np.ndarray) -> dict[str, Any]:
        own = method.images(points)
        if not hasattr(own, "items"):
            raise BadMethod("images must return a dict of 2-D arrays by name", method.images)
        shown = {}
        table = np.squeeze(np.abs(descriptor) if descriptor.dtype.kind == "c" else descriptor)
        if table.ndim >= 2 and table.size > 0:
            shown["Descriptor"] = table.reshape(len(table), -1)
        shown.update({str(name): image for name, image in own.items()})
        for name, given in shown.items():
            image = given if isinstance(given, self.api.Image) else self.api.Image(given)
            pixels = np.nan_to_num(np.asarray(image.pixels), posinf=0, neginf=0)
            pixels = np.atleast_2d(checked_array(pixels, method.images, "f4"))
            if pixels.ndim != 2:
                raise BadMethod(f"the image {name} has the shape {pixels.shape}", method.images)
            shown[name] = self.api.Image(pixels, image.rows, image.columns, image.value)
        return shown

    def caption(self, name: str, image: Any) -> Header:
        caption: Header = {"name": name, "value": str(image.value)}
        for side, cells in zip(("rows", "columns"), image.pixels.shape):
            label, low, high = getattr(image, side) or (side[:-1], 0, cells)
            if not 0 < abs(high - low) < math.inf:
                problem = f"the {side} of the image {name} need two different ends"
                raise BadMethod(problem, self.method_class.images)
            caption[side] = [str(label), float(low), float(high)]
        return caption

    def compare(self, header: Header, descriptors: list[np.ndarray]) -> Reply:
        compare = self.instance(header).compare
        query, *matches = descriptors
        rows = [pose_row(compare(query.copy(), match), compare) for match in self.each(matches)]
        return {}, [np.array(rows, "f8")]

    def failure(self, error: BaseException) -> Header:
        """Says what went wrong, and at which line of the method's file."""
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == self.file]
        text = f"{type(error).__name__}: {error}".rstrip(": ")
        if isinstance(error, BadMethod):
            text = str(error)
            if error.code and error.code.co_filename == self.file:
                lines = [error.code.co_firstlineno]
        elif isinstance(error, SyntaxError) and error.filename == self.file:
            text, lines = f"SyntaxError: {error.msg}", [error.lineno]
        elif isinstance(error, ModuleNotFoundError):
            text += f". Install it for {sys.executable}, or choose another python.interpreter"
        elif lines and frames[-1].filename not in (self.file, "loopscope"):
            text += f" (raised in {os.path.basename(frames[-1].filename)}:{frames[-1].lineno})"
        return {"error": text[:1000], "line": lines and lines[-1] or 0, "item": self.item}

    def interrupt(self, _signal: int, _frame: Any) -> None:
        """Cancelling stops the call and keeps the interpreter, whose start may take seconds."""
        if self.may_be_interrupted:
            self.may_be_interrupted = False
            raise KeyboardInterrupt

    def serve(self) -> None:
        signal.signal(signal.SIGINT, self.interrupt)
        while True:
            header, arrays = self.channel.receive()
            self.item = None
            try:
                self.may_be_interrupted = True
                reply = getattr(self, header["call"])(header, arrays)
                self.may_be_interrupted = False
            except BaseException as error:
                self.may_be_interrupted = False
                reply = self.failure(error), []
            self.channel.send(*reply)


if __name__ == "__main__":
    to_program = Channel(int(sys.argv[1]))
    faulthandler.enable(int(sys.argv[2]), all_threads=False)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    del sys.argv[1:]
    threading.Thread(target=to_program.end_with_the_program, daemon=True).start()
    try:
        import numpy as np
    except ImportError:
        advice = "Install it there, or choose another python.interpreter"
        to_program.send({"error": f"{sys.executable} has no NumPy. {advice}", "line": 0})
        threading.Event().wait()
    Worker(to_program).serve()
