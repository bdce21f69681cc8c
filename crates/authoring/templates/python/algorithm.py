"""An algorithm for triplab. After each edit:

triplab plugins check my_algorithm.py
triplab run study.toml
"""

import triplab
from triplab import Host, Numbers, Outcome, Request, Solution


def back_at(ticks: Numbers, trip: list[int], ready: int) -> int | None:
    """When a vehicle that is ready at the depot is back from the trip, or None if the trip breaks a rule."""
    departure = max(ready, ticks.earliest[trip[0]] - ticks.travel[0, trip[0]])
    time = departure
    for i, j in zip([0, *trip], [*trip, 0]):
        time = max(time + ticks.service[i] + ticks.travel[i, j], ticks.earliest[j])
        if time > ticks.latest[j]:
            return None
    too_long = ticks.trip_limit is not None and time - departure > ticks.trip_limit
    return None if too_long or ticks.demand[trip].sum() > ticks.capacity else time


class Nearest(triplab.Algorithm):
    """Always drives to the nearest customer."""

    # An instance that uses any other problem option is refused.
    supports = ("trip-limit", "max-vehicles", "single-trip")

    def solve(self, request: Request, host: Host) -> Outcome:
        instance = request.instance
        ticks = instance.ticks  # exact integers, as the checker has them
        waiting = set(instance.customers)
        days: Solution = []
        while waiting:
            day: list[list[int]] = []
            ready = ticks.earliest[0]
            while not (day and instance.single_trip):
                trip: list[int] = []
                while fitting := [j for j in waiting if back_at(ticks, [*trip, j], ready) is not None]:
                    if host.should_stop():
                        return Outcome(ending="time")
                    trip.append(min(fitting, key=ticks.distance[trip[-1] if trip else 0].item))
                    waiting.remove(trip[-1])
                if not trip:
                    break
                day.append(trip)
                ready = back_at(ticks, trip, ready)
            if not day or len(days) == instance.max_vehicles:
                # Without a solution or a bound, the outcome claims nothing.
                return Outcome()
            days.append(day)
        # What the host has heard survives a crash, so report each better solution when it is found.
        host.incumbent(days)
        return Outcome(solution=days)
