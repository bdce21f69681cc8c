"""An inequality for triplab. After each edit:

triplab plugins check my_extension.py
triplab run study.toml
"""

import math
from collections.abc import Iterator

import triplab
from triplab import Instance, Point, Row, arc


class CapacityCuts(triplab.Extension):
    """A set S of customers needs at least d(S) / Q trips."""

    # "valid" cuts off no solution, "optimum-keeping" keeps a best one, and "restriction" promises nothing.
    effect = "valid"
    # The terms that the rows use. Others are start[i], load[i], trips and vehicles.
    terms = ("arc",)
    # An instance that uses any other problem option is refused.
    supports = ("trip-limit", "max-vehicles", "single-trip")

    def separate(self, instance: Instance, point: Point) -> Iterator[Row | bool]:
        between = point.arc + point.arc.T
        ticks = instance.ticks  # exact integers, so that rounding up is safe
        for first in instance.customers:
            # Grow S by the customer that is most tied to it, until its cut is violated.
            S = [first]
            inside = 0.0  # the sum of the arcs within S
            demand = ticks.demand[first]
            ties = between[first].copy()
            for _ in instance.customers[1:]:
                ties[0] = ties[S[-1]] = -math.inf
                S.append(int(ties.argmax()))
                inside += ties[S[-1]]
                demand += ticks.demand[S[-1]]
                ties += between[S[-1]]
                needed = max(1, -(-demand // max(1, ticks.capacity)))
                if inside > len(S) - needed + 0.01:
                    yield sum(arc[i, j] for i in S for j in S) <= len(S) - needed
                    break
