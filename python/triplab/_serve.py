"""A plugin's process: it loads the class, and answers the host's calls until there are no more."""

from __future__ import annotations

import ast
import importlib.util
import inspect
import os
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path

from . import _binary
from ._errors import Error, InputError
from ._pipe import Message, Pipe
from ._plugin import Plugin

PROTOCOL = 1


def main() -> None:
    """Serves the plugin in the file that the command line names."""
    file = Path(sys.argv[1])
    pipe = _connect()
    try:
        plugin = _load(file)
        files = _own_files(file)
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


def _load(file: Path) -> type[Plugin]:
    """The one plugin that the file defines."""
    # Compiled files could be older than the source that a run's identity was made from.
    sys.dont_write_bytecode = True
    # Last, so that a neighbour called `random.py` does not stand in for the library's.
    sys.path.append(str(file.parent))
    _binary.loading_plugin = True
    spec = importlib.util.spec_from_file_location("triplab_plugin", file)
    assert spec is not None, "the host starts only files that end in .py"
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    exec(compile(file.read_bytes(), file, "exec", dont_inherit=True), vars(module))  # noqa: S102 - this is an import
    _binary.loading_plugin = False

    classes = {
        value for value in vars(module).values() if inspect.isclass(value) and issubclass(value, Plugin)
    }
    own = [plugin for plugin in classes if plugin.__module__ == spec.name]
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
