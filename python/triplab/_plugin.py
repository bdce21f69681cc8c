"""What all five kinds of plugin have."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar, Generic, TypeVar, cast

from ._pipe import Message, Pipe

T = TypeVar("T")

_OPTION_TYPES = {"bool": "flag", "int": "count", "float": "number", "str": "text", "Path": "path"}


class Option(Generic[T]):
    """An option of a plugin, declared as an attribute of its class. Its type is that of its default.

    `per_round = Option(20, "the most cuts in one round")` is set by `--set NAME.per-round=5` and read as
    `self.per_round`. For an option with no default, pass None and a `type`. With `pathlib.Path` as the type, the
    value is the name of a file whose content is part of a run's identity.
    """

    def __init__(self, default: T, help: str, type: type | None = None) -> None:
        kind = (type or default.__class__).__name__
        if kind not in _OPTION_TYPES:
            raise TypeError(f"an option is a bool, an int, a float, a str or a Path, and not a {kind}")
        self.form: Message = {"type": _OPTION_TYPES[kind], "default": default, "help": help}

    def __set_name__(self, owner: type, name: str) -> None:
        self.form["name"] = name.replace("_", "-")

    def __get__(self, plugin: Plugin, owner: type) -> T:
        return cast(T, plugin.options.get(self.form["name"], self.form["default"]))


class Plugin:
    """The class's attributes describe the plugin, and the first line of its docstring is its summary.

    Each call gets a new object, so nothing is kept between calls, but by a separator during its run.
    """

    kind: ClassVar[str]
    name: ClassVar[str] = ""
    """Its name in configs. By default that of its file: `my_cut.py` is `my-cut`."""
    version: ClassVar[str] = "1"
    """With the plugin's own files, it decides which stored runs still count."""
    supports: ClassVar[Sequence[str]] = ()
    """The problem options that you have thought about, such as `trip-limit`. Any other is refused."""
    native_options: ClassVar[bool] = False
    """Options that are not declared are accepted too. `validate` checks them."""

    options: dict[str, Any]
    """All options by name, checked and with the defaults filled in."""

    def validate(self) -> None:
        """Raises `InputError` if the options have the declared types and are still wrong."""

    @classmethod
    def _describe(cls) -> Message:
        attributes = {name: value for base in reversed(cls.__mro__) for name, value in vars(base).items()}
        return {
            "name": cls.name,
            "version": str(cls.version),
            "summary": (cls.__doc__ or "").strip().split("\n")[0].removesuffix("."),
            "supports": names(cls.supports),
            "native-options": cls.native_options,
            "options": [value.form for value in attributes.values() if isinstance(value, Option)],
        }

    @classmethod
    def _callbacks(cls) -> list[str]:
        """Those that it offers. The host calls no other."""
        return cls._overridden(Plugin, "validate")

    @classmethod
    def _overridden(cls, base: type, *methods: str) -> list[str]:
        return [method for method in methods if getattr(cls, method) is not getattr(base, method)]

    def _on_validate(self, message: Message, pipe: Pipe) -> Message:
        self.validate()
        return {}


def names(given: Sequence[str]) -> list[str]:
    """`("arc")` is a slip for `("arc",)`, and no list of three letters."""
    return [given] if isinstance(given, str) else list(given)
