"""A plugin's process: it loads the class, and answers the host's calls until there are no more."""

from __future__ import annotations

import ast
import importlib
import inspect
import os
import sys
import traceback
from collections.abc import Sequence
from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader, FileFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

from . import _binary
from ._errors import Error, InputError
from ._pipe import Message, Pipe
from ._plugin import Plugin

PROTOCOL = 1
# The name under which a plugin's file is imported. Its own could be that of another module.
MODULE = "triplab_plugin"


def main() -> None:
    """Serves the plugin in the file that the command line names."""
    file = Path(sys.argv[1])
    pipe = _connect()
    try:
        plugin = _load(file)
        files = _own_files(file)
        if plugin.kind in ("extension", "formulation", "algorithm"):
            # These work on an instance's arrays. Loaded now, numpy is no part of the time that a run measures.
            importlib.import_module("numpy")
    except Exception as error:  # noqa: BLE001 - whatever the user's code raises goes to the host
        pipe.send(_report(error, [file]))
        return
    serve(plugin, files, pipe)


def _connect() -> Pipe:
    # A run has one thread unless its plugin asks for more, and numpy would start one for each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        return Pipe()
    except OSError:
        sys.exit("this is a plugin, which triplab starts itself")


def serve(plugin: type[Plugin], files: Sequence[Path], pipe: Pipe | None = None) -> None:
    pipe = pipe or _connect()
    try:
        hello = {
            "description": plugin._describe(),
            "callbacks": plugin._callbacks(),
            "files": map(str, files),
        }
        pipe.send({"call": "hello", "protocol": PROTOCOL, "kind": plugin.kind, "binary": True, **hello})
    except Exception as error:  # noqa: BLE001 - as above
        pipe.send(_report(error, files))
        return
    sessions: dict[int, Plugin] = {}
    while (message := pipe.receive()) is not None:
        try:
            pipe.send({"call": "return", **_answer(plugin, sessions, message, pipe)})
        except Exception as error:  # noqa: BLE001 - as above
            pipe.send(_report(error, files))


def _answer(plugin: type[Plugin], sessions: dict[int, Plugin], message: Message, pipe: Pipe) -> Message:
    if message["call"] == "close_separator":
        del sessions[message["session"]]
        return {}
    if message["call"] == "separate" and "session" in message:
        callee = sessions[message["session"]]
    else:
        callee = plugin()
        vars(callee).update(options=message.get("options", {}), shape=message.get("shape", {}))
    answer: Message = getattr(callee, f"_on_{message['call']}")(message, pipe)
    if message["call"] == "open_separator":
        sessions[message["session"]] = callee
    return answer


class _Uncompiled(SourceFileLoader):
    """A compiled file could be older than the source that a run's identity was made from."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


def _load(file: Path) -> type[Plugin]:
    """The one plugin that the file defines."""
    folder = str(file.parent)
    # Last, so that a neighbour called `random.py` does not stand in for the library's.
    sys.path.append(folder)
    sys.path_importer_cache[folder] = FileFinder(
        folder, (ExtensionFileLoader, EXTENSION_SUFFIXES), (_Uncompiled, [".py"])
    )
    module = sys.modules[MODULE] = ModuleType(MODULE)
    module.__file__ = str(file)
    _binary.loading_plugin = True
    _Uncompiled(MODULE, str(file)).exec_module(module)
    _binary.loading_plugin = False

    classes = {
        value for value in vars(module).values() if inspect.isclass(value) and issubclass(value, Plugin)
    }
    own = [plugin for plugin in classes if plugin.__module__ == MODULE]
    leaves = [plugin for plugin in own if not any(plugin in other.__mro__[1:] for other in own)]
    if len(leaves) != 1:
        found = ", ".join(sorted(plugin.__name__ for plugin in leaves)) or "none"
        raise InputError(
            f"a file holds one plugin, such as a subclass of triplab.Extension, and this has {found}"
        )
    [plugin] = leaves
    if inspect.isabstract(plugin):
        missing = ", ".join(sorted(getattr(plugin, "__abstractmethods__", ())))
        raise InputError(f"{plugin.__name__} lacks the methods {missing}")
    if "name" not in vars(plugin):
        plugin.name = file.stem.lower().replace("_", "-").removeprefix("triplab-")
    return plugin


def _own_files(file: Path) -> list[Path]:
    """The file, and the modules in its folder that it imports, also within functions and through each other."""
    files = [file]
    for source in files:
        for node in ast.walk(ast.parse(source.read_bytes(), source)):
            modules = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            if isinstance(node, ast.ImportFrom) and node.module and node.level == 0:
                modules = [node.module]
            for top in sorted({module.split(".")[0] for module in modules} - {"triplab"}):
                place = file.parent / top
                found = sorted(place.rglob("*.py")) if place.is_dir() else [place.with_suffix(".py")]
                files += [other for other in found if other.is_file() and other not in files]
    return files


def _report(error: Exception, files: Sequence[Path]) -> Message:
    """An error of triplab's own classes is meant for the user. Any other is a bug, and is told with its place."""
    if isinstance(error, Error):
        return {"call": "error", "error": {"kind": error.kind, "message": str(error), "line": error.line}}
    frames = traceback.extract_tb(error.__traceback__)
    own = [index for index, frame in enumerate(frames) if Path(frame.filename) in files]
    shown = traceback.format_list(frames[own[0] :] if own else []) + traceback.format_exception_only(error)
    print("".join(shown), end="", file=sys.stderr)
    message = f"{type(error).__name__}: {error}"
    if own:
        frame = frames[own[-1]]
        message += f" ({Path(frame.filename).name}, line {frame.lineno})"
    return {"call": "error", "message": message}
