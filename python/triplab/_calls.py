"""Solving, checking and running studies from Python."""

from __future__ import annotations

import csv
import json
import os
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _binary
from ._errors import InputError
from ._instance import Solution
from ._pipe import plain
from ._source import InstanceData

File = str | os.PathLike[str]

_DRAWING = "solution.svg"


@dataclass(frozen=True)
class Answer:
    """The result of `solve`. In a notebook it draws its routes and each vehicle's day."""

    status: str
    """`optimal`, `feasible`, `infeasible` or `unknown`."""
    objective: float | None
    bound: float | None
    vehicles: Solution | None
    """Each vehicle's trips, and each trip's customers, numbered from 1."""
    unserved: list[int] | None = field(repr=False)
    """The optional customers that the solution leaves out."""
    distance: float | None = field(repr=False)
    seconds: float = field(repr=False)
    cuts: dict[str, dict[str, float]] = field(repr=False)
    """Of each plugin that adds rows: how many at the `root`, in the `tree` and `lazy`, and its `seconds`."""
    notes: list[str] = field(repr=False)
    json: dict[str, Any] = field(repr=False)
    """All that `triplab solve --json` prints."""
    svg: str | None = field(repr=False)

    def _repr_svg_(self) -> str | None:
        return self.svg


@dataclass(frozen=True)
class Verdict:
    """The result of `check`. It is true if the solution is feasible."""

    feasible: bool
    objective: float | None
    distance: float | None
    violation: str | None
    """The rule that the solution breaks."""
    unserved: list[int] | None = field(repr=False)
    """The optional customers that a feasible solution leaves out."""

    def __bool__(self) -> bool:
        return self.feasible


@dataclass(frozen=True)
class Study:
    """A study that has run."""

    folder: Path
    report: Path
    rows: list[dict[str, Any]] = field(repr=False)
    """As `results` gives them: `pandas.DataFrame(study.rows)`."""


def solve(instance: File | InstanceData, **options: Any) -> Answer:
    """Solves an instance.

    Each flag of `triplab solve` is a keyword: `customers=25`, `trip_limit="1xMIS"`, `time_limit=10`,
    `method="two-index"`, `with_=["my-cut"]`, `plugin_path="."`, `set={"my-cut.per-round": 5}`.

    >>> stops = InstanceData(distances=[[0, 4, 5], [4, 0, 1], [5, 3, 0]], demand=[0, 3, 3], capacity=6)
    >>> solve(stops, vehicle_cost=0)
    Answer(status='optimal', objective=10.0, bound=10.0, vehicles=[[[1, 2]]])
    >>> solve(stops, trip_limit="soon")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    triplab._errors.InputError: ...`soon` is no trip limit...
    """
    with tempfile.TemporaryDirectory() as folder:
        drawing = Path(options.pop("svg", None) or Path(folder, _DRAWING))
        reply = _ask("solve", instance, [], {**options, "svg": drawing}, Path(folder))
        svg = drawing.read_text(encoding="utf-8") if reply["vehicles"] is not None else None
    keys = ("status", "objective", "bound", "vehicles", "unserved", "distance", "seconds", "cuts", "notes")
    return Answer(**{key: reply[key] for key in keys}, json=reply, svg=svg)


def check(instance: File | InstanceData, solution: File | Solution | Answer, **options: Any) -> Verdict:
    """Checks anyone's solution, and recomputes its cost. The keywords are the flags of `triplab check`.

    An `Answer` brings the problem options that it was solved with.

    >>> stops = InstanceData(positions=[(0, 0), (3, 4), (0, 7)], demand=[0, 6, 6], capacity=10)
    >>> check(stops, [[[1], [2]]], vehicle_cost=0)
    Verdict(feasible=True, objective=24.0, distance=24.0, violation=None)
    >>> bool(check(stops, [[[1, 2]]]))
    False
    """
    with tempfile.TemporaryDirectory() as folder:
        file = Path(solution) if isinstance(solution, (str, os.PathLike)) else Path(folder, "solution.json")
        if not isinstance(solution, (str, os.PathLike)):
            content = solution.json if isinstance(solution, Answer) else {"vehicles": solution}
            file.write_text(json.dumps(content, default=plain), encoding="utf-8")
        reply = _ask("check", instance, [file], options, Path(folder))
    return Verdict(
        reply["feasible"], reply["objective"], reply["distance"], reply["violation"], reply["unserved"]
    )


def _ask(
    command: str, instance: File | InstanceData, files: list[Path], options: Mapping[str, Any], folder: Path
) -> dict[str, Any]:
    arguments = [command, "--json", *_binary.flags(options)]
    if isinstance(instance, InstanceData):
        from . import _arrays

        arguments.append(f"--plugin-path={_arrays.__file__}")
        instance = _arrays.write(instance, folder)
    printed, error = _binary.call(
        [*arguments, "--", os.fspath(instance), *map(str, files)], folder / _DRAWING
    )
    # That a solution is infeasible is an answer, and no error.
    if error is not None and not (command == "check" and printed):
        raise type(error)(str(error).replace(f"{folder}/", ""))
    reply: dict[str, Any] = json.loads(printed)
    return reply


def run(config: File, out: File | None = None, **options: Any) -> Study:
    """Runs a study, or what is left of it, and reports on it. The keywords are the flags of `triplab run`.

    If a run fails, this raises `Error` once all others are done, and `results` still reads them.
    """
    for flag in ("dry_run", "slurm", "shard"):
        if options.get(flag):
            raise InputError(f"with `{flag}` there are no results to return; use the command `triplab run`")
    folder = Path(out or Path("results", Path(config).stem))
    _, error = _binary.call(["run", *_binary.flags({**options, "out": folder}), "--", os.fspath(config)])
    if error is not None:
        raise error
    return Study(folder, folder / "report.md", results(folder))


# These stay text even where they look like numbers.
_TEXT_COLUMNS = {"instance", "method", "hash", "file", "class", "trip-limit", "solver", "cpu", "record"}


def results(folder: File) -> list[dict[str, Any]]:
    """A row for each run of a study, with the columns of its `results.csv`. An unknown value is None.

    `pandas.DataFrame(triplab.results("results/study"))` is the table.
    """
    file = Path(folder, "results.csv")
    try:
        with file.open(encoding="utf-8-sig", newline="") as lines:
            rows = list(csv.DictReader(lines))
    except OSError as cause:
        raise InputError(f"cannot read {file}: {cause.strerror}; `triplab report` writes it") from None
    return [{column: _value(column, text) for column, text in row.items()} for row in rows]


def _value(column: str, text: str) -> Any:
    if not text:
        return None
    # The file guards a name that a spreadsheet would take for a formula.
    if text.startswith(("'=", "'+", "'-", "'@")):
        return text[1:]
    try:
        return text if column in _TEXT_COLUMNS else json.loads(text)
    except ValueError:
        return text
