"""An instance as a plugin gets it."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[Any]

Solution = list[list[list[int]]]
"""Each vehicle's trips, and each trip's customers in order, as in `[[[5], [4, 1]], [[3, 2]]]`."""


class Numbers:
    """The numbers of an instance. The arrays are numpy's, with an entry for each node, the depot first."""

    def __init__(self, message: dict[str, Any], in_ticks: bool) -> None:
        self._message = message
        self._fields = message["instance"]
        self._in_ticks = in_ticks
        self.capacity: float = self._scaled(self._fields["capacity"], "load")
        """The most demand on one trip."""
        self.vehicle_cost: float = self._scaled(self._fields["vehicle-cost"], "cost")
        self.loading_time: float = self._scaled(self._fields["loading-time"], "time")
        """The fixed part of loading before each trip."""
        limit = self._fields["trip-limit"]
        self.trip_limit: float | None = None if limit is None else self._scaled(limit, "time")
        """The longest that a trip may last."""
        shift = self._fields.get("shift-limit")
        self.shift_limit: float | None = None if shift is None else self._scaled(shift, "time")
        """The longest that a day may last, from the start of its first loading to its last return."""

    def _scaled(self, ticks: Any, quantity: str) -> Any:
        decimals = self._fields[f"{quantity}-scale"]
        return ticks if self._in_ticks or decimals == 0 else ticks / 10**decimals

    def _of_nodes(self, field: str, quantity: str) -> Array:
        # numpy takes longer to load than all the rest, and a backend needs none of it.
        import numpy as np

        values: Array = self._scaled(np.array([node[field] for node in self._fields["nodes"]]), quantity)
        return values

    def _matrix(self, cells: bytes, quantity: str) -> Array:
        import numpy as np

        size = len(self._fields["nodes"])
        values: Array = self._scaled(np.frombuffer(cells, np.int64).reshape(size, size).copy(), quantity)
        return values

    @cached_property
    def demand(self) -> Array:
        return self._of_nodes("demand", "load")

    @cached_property
    def service(self) -> Array:
        return self._of_nodes("service", "time")

    @cached_property
    def earliest(self) -> Array:
        """The earliest start of service, and the depot's opening."""
        return self._of_nodes("earliest", "time")

    @cached_property
    def latest(self) -> Array:
        """The latest start of service, and the depot's closing."""
        return self._of_nodes("latest", "time")

    @cached_property
    def release(self) -> Array:
        """When each customer's goods are at the depot."""
        return self._of_nodes("release", "time")

    @cached_property
    def loading(self) -> Array:
        """What each customer adds to the loading before its trip."""
        return self._of_nodes("loading", "time")

    @cached_property
    def prize(self) -> Array:
        """What it costs to leave each customer out. Infinity where it must be served, and at the depot."""
        import numpy as np

        prizes = np.array([node.get("prize", math.inf) for node in self._fields["nodes"]], float)
        values: Array = self._scaled(prizes, "cost")
        return values

    @cached_property
    def distance(self) -> Array:
        """`distance[i, j]` is the cost of an arc. It may be asymmetric, and may break the triangle inequality."""
        return self._matrix(self._message["distance"], "cost")

    @cached_property
    def travel(self) -> Array:
        """`travel[i, j]` is the time of an arc, without service."""
        return self._matrix(self._message.get("travel", self._message["distance"]), "time")


class Instance(Numbers):
    """One problem with every option applied, in its own units, as rows are. Node 0 is the depot.

    Sums of decimals are inexact. Where a comparison or a rounding decides whether a row is valid, as in
    ⌈d(S) / Q⌉, use `ticks`.
    """

    def __init__(self, message: dict[str, Any]) -> None:
        super().__init__(message, in_ticks=False)
        self.ticks = Numbers(message, in_ticks=True)
        """The same numbers as exact integers, in the finest decimal that costs, times and loads each need."""
        self.name: str = self._fields["name"]
        self.nodes = range(len(self._fields["nodes"]))
        self.customers = self.nodes[1:]
        self.max_vehicles: int | None = self._fields["max-vehicles"]
        self.single_trip: bool = self._fields["single-trip"]
        self.max_trips: int | None = 1 if self.single_trip else self._fields.get("max-trips")
        """The most trips in a day."""
        self.trip_limit_ends: str = self._fields["trip-limit-ends"]
        """`return` or `last-service`."""
        self.positions: list[list[float]] = self._fields["positions"]
        """x and y of each node, or nothing. For display only."""
        self.ticks_per_cost: int = 10 ** self._fields["cost-scale"]
