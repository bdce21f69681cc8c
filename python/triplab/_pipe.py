"""The plugin's end of the protocol: a line of JSON for each message, and then its large arrays as bytes."""

from __future__ import annotations

import json
import os
import select
import threading
import time
from array import array
from typing import Any

Message = dict[str, Any]

FROM_HOST = 3
TO_HOST = 4

# A search may ask whether to stop at every move, so a no is taken to hold for so many seconds.
ASKING_PAUSE = 0.005


def plain(value: Any) -> Any:
    """What JSON writes for numpy's numbers and arrays, and for other sequences."""
    return value.tolist() if hasattr(value, "tolist") else list(value)


class Pipe:
    """Any thread may use it, and holds it from its question to the answer."""

    def __init__(self) -> None:
        self._calls = os.fdopen(FROM_HOST, "rb")
        self._answers = os.fdopen(TO_HOST, "wb")
        os.set_inheritable(FROM_HOST, False)
        os.set_inheritable(TO_HOST, False)
        self._encoder = json.JSONEncoder(separators=(",", ":"), allow_nan=False, default=plain)
        self._lock = threading.RLock()
        self._ask_again_at = 0.0
        threading.Thread(target=_end_with_the_host, daemon=True).start()

    def receive(self) -> Message | None:
        """The next message, or None when the host has no more."""
        line = self._calls.readline()
        if not line:
            return None
        message: Message = json.loads(line)
        for name, size in message.get("attached", ()):
            message[name] = self._calls.read(size)
        self._ask_again_at = 0.0
        return message

    def send(self, message: Message) -> None:
        arrays = [
            (name, array("d", message.pop(name)).tobytes())
            for name in ("values", "distances", "times")
            if message.get(name) is not None
        ]
        if arrays:
            message["attached"] = [(name, len(cells)) for name, cells in arrays]
        line = self._encoder.encode(message).encode() + b"\n"
        with self._lock:
            self._answers.writelines([line, *(cells for _, cells in arrays)])
            self._answers.flush()

    def ask(self, message: Message) -> Message:
        with self._lock:
            self.send(message)
            answer = self.receive()
        if answer is None:
            raise SystemExit("triplab has gone")
        return answer

    def should_stop(self) -> bool:
        if time.monotonic() < self._ask_again_at:
            return False
        stop: bool = self.ask({"call": "should_stop"})["reply"]
        if not stop:
            self._ask_again_at = time.monotonic() + ASKING_PAUSE
        return stop


def _end_with_the_host() -> None:
    """A plugin that hangs must not outlive a host that was killed."""
    watch = select.poll()
    watch.register(TO_HOST, 0)
    [(_, event)] = watch.poll()
    # The other event is that this process is closing the pipe itself.
    if event & select.POLLERR:
        os._exit(1)


class Listener:
    """What the host does for a running algorithm or backend."""

    def __init__(self, pipe: Pipe, seconds: float) -> None:
        self._pipe = pipe
        self._deadline = time.monotonic() + seconds

    def log(self, message: str, level: str = "info") -> None:
        """Writes a line to the run's log, as `print` does. The user sees a `warning`, and `debug` is for you."""
        self._pipe.send({"call": "log", "level": level, "message": message})

    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    def should_stop(self) -> bool:
        """Whether to return now: the time is up, or the user has interrupted."""
        return self.seconds_left() == 0 or self._pipe.should_stop()
