"""An inequality for triplab. After each edit:

triplab plugins check my_extension.py
triplab run study.toml
"""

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
        x = point.arc
        ticks = instance.ticks  # exact integers, so that rounding up is safe
        between = x + x.T
        for first in instance.customers:
            # Grow S by the customer that is most tied to it, until its cut is violated.
            S = [first]
            while outside := [j for j in instance.customers if j not in S]:
                S.append(outside[between[S][:, outside].sum(axis=0).argmax()])
                needed = max(1, -(-ticks.demand[S].sum() // max(1, ticks.capacity)))
                if x[S][:, S].sum() > len(S) - needed + 0.01:
                    yield sum(arc[i, j] for i in S for j in S) <= len(S) - needed
                    break
