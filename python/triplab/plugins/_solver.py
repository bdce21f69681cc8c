"""What the plugins around other people's solvers share."""

from __future__ import annotations

import importlib
import math
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from triplab import Backend, Error, InputError, MipHost, MipOutcome, MipRequest, ModelRow

# What the host assumes of a solver's dual tolerance when it decides how far to trust a bound.
OPTIMALITY_TOLERANCE = 1e-7
# A tenth of what the host allows a solution.
INTEGRALITY_TOLERANCE = 1e-6
# Both solvers write infinity as a number of at least this size.
INFINITE = 1e20

UNDECIDED = "infeasible or unbounded"


def require(package: str, plugin: str) -> Any:
    try:
        return importlib.import_module(package)
    except ImportError as cause:
        raise InputError(f"{plugin} needs a package: `pip install {package}` ({cause})") from None


def one_sided(rows: Iterable[ModelRow]) -> Iterator[tuple[ModelRow, str, float]]:
    """Each row with a sense, `<`, `>` or `=`, and its right side. A ranged row comes twice."""
    for row in rows:
        if row.lower == row.upper:
            yield row, "=", row.upper
            continue
        if row.lower > -math.inf:
            yield row, ">", row.lower
        if row.upper < math.inf:
            yield row, "<", row.upper


class Progress:
    """Tells the host of better solutions and bounds, and keeps the bounds true under a cutoff."""

    def __init__(self, host: MipHost, cutoff: float) -> None:
        self.host = host
        self.cutoff = cutoff
        self.objective = math.inf
        self.bound = -math.inf

    def found(self, objective: float, values: Iterable[float]) -> None:
        if objective < self.objective:
            self.objective = objective
            self.host.incumbent(values)

    def proved(self, bound: float) -> None:
        # A solver's bound speaks only of solutions that beat the incumbent and the cutoff.
        bound = min(bound, self.objective, self.cutoff) if abs(bound) < INFINITE else -math.inf
        if bound > self.bound:
            self.bound = bound
            self.host.bound(bound)

    def conclude(self, outcome: MipOutcome) -> MipOutcome:
        if outcome.status == "infeasible" and self.cutoff < math.inf:
            return replace(outcome, status="limit", bound=self.cutoff)
        if outcome.bound is not None:
            outcome.bound = min(outcome.bound, self.cutoff) if abs(outcome.bound) < INFINITE else None
        return outcome


class Solver(Backend):
    """A backend with native options, whose solver may not tell an infeasible model from an unbounded one."""

    native_options = True

    @abstractmethod
    def search(self, request: MipRequest, host: MipHost) -> MipOutcome:
        """As `solve`, but the status may be `UNDECIDED` or `unbounded`."""

    def solve(self, request: MipRequest, host: MipHost) -> MipOutcome:
        if request.lazy and not any(request.integer):
            return self._solve_in_rounds(request, host)
        outcome = self.search(request, host)
        if outcome.status == UNDECIDED:
            # Without an objective the model is bounded, so any solution shows that it was not.
            blind = replace(request, cost=[0.0] * len(request.cost), start=None)
            found = self.search(blind, _Mute(host))
            status = (
                "unbounded" if found.values is not None else found.status.replace(UNDECIDED, "infeasible")
            )
            outcome = MipOutcome(status, outcome.solver, nodes=outcome.nodes)
        if outcome.status == "unbounded":
            raise Error(f"{self.name}: the model is unbounded")
        return outcome

    def _solve_in_rounds(self, request: MipRequest, host: MipHost) -> MipOutcome:
        """The solvers call back for lazy rows only in a MIP, so an LP gets its rows by being solved again."""
        plain = replace(request, lazy=False, rows=list(request.rows))
        while True:
            outcome = self.solve(plain, host)
            rows = [] if outcome.values is None else host.separate(outcome.values, 0, 0, whole=True)
            if not rows:
                return outcome
            plain.rows.extend(rows)


class _Mute(MipHost):
    """The host, for a solve whose solutions and bounds are those of another objective."""

    def __init__(self, host: MipHost) -> None:
        vars(self).update(vars(host))

    def incumbent(self, values: Iterable[float]) -> None:
        pass

    def bound(self, bound: float) -> None:
        pass
