"""PyVRP's iterated local search, with its default parameters, on the instance's own integers."""

from __future__ import annotations

import math
from typing import Any

from triplab import Algorithm, Host, Instance, Option, Outcome, Request, Solution, Unsupported

from ._solver import require

# Enough for a first solution of some quality, and the same on every machine.
ITERATIONS_FOR_A_START = 200


class PyVrp(Algorithm):
    """PyVRP's iterated local search."""

    name = "pyvrp"
    # PyVRP limits the duration of a day and not of a trip, and loads in a time that does not depend on the trip.
    supports = (
        "max-vehicles",
        "single-trip",
        "loading-time",
        "release-times",
        "shift-limit",
        "max-trips",
        "prize",
    )

    iterations = Option(None, "stop after so many iterations", int)

    def validate(self) -> None:
        require("pyvrp", "pyvrp")

    def solve(self, request: Request, host: Host) -> Outcome:
        pyvrp = require("pyvrp", "pyvrp")
        instance = request.instance
        ticks = instance.ticks
        # PyVRP takes a customer whose window closes before it opens, or before its release, for an error.
        customers = [
            i for i in instance.customers if max(ticks.earliest[i], ticks.release[i]) <= ticks.latest[i]
        ]
        if any(math.isinf(ticks.prize[i]) for i in set(instance.customers) - set(customers)):
            return Outcome()
        if not customers:
            return Outcome(solution=[])
        data = _problem(pyvrp, instance, customers)
        limit = self.iterations
        most = limit if limit is not None else ITERATIONS_FOR_A_START if request.as_start else math.inf
        done = 0

        def stop(best_cost: float) -> bool:
            nonlocal done
            done += 1
            return done > most or host.should_stop()

        def report(best: Any) -> None:
            if _is_solution(best):
                host.incumbent(_days(best, customers))

        callbacks = pyvrp.IteratedLocalSearchCallbacks()
        callbacks.on_best = report
        params = pyvrp.SolveParams(ils=pyvrp.IteratedLocalSearchParams(callbacks=callbacks))
        start = None
        if request.start is not None:
            start = pyvrp.Solution(data, [_route(pyvrp, data, day, customers) for day in request.start])
        result = pyvrp.solve(
            data, stop, request.seed % 2**32, collect_stats=False, params=params, initial_solution=start
        )
        return Outcome(
            solution=_days(result.best, customers) if _is_solution(result.best) else None,
            ending="finished" if done > most else "time",
            statistics={"iterations": result.num_iterations},
        )


def _problem(pyvrp: Any, instance: Instance, customers: list[int]) -> Any:
    ticks = instance.ticks
    matrices = [ticks.distance.copy(), ticks.travel.copy()]
    for matrix in matrices:
        matrix[instance.nodes, instance.nodes] = 0
        if matrix.max() > pyvrp.constants.MAX_VALUE:
            raise Unsupported(f"pyvrp takes no distance or time above {pyvrp.constants.MAX_VALUE} ticks")
    clients = [
        pyvrp.Client(
            location=i,
            delivery=[ticks.demand[i]],
            service_duration=ticks.service[i],
            tw_early=ticks.earliest[i],
            tw_late=ticks.latest[i],
            release_time=ticks.release[i],
            required=math.isinf(ticks.prize[i]),
            prize=0 if math.isinf(ticks.prize[i]) else int(ticks.prize[i]),
        )
        for i in customers
    ]
    hours = {"tw_early": ticks.earliest[0], "tw_late": ticks.latest[0]}
    limits = {}
    if ticks.shift_limit is not None:
        limits["shift_duration"] = ticks.shift_limit
    if instance.max_trips is not None:
        limits["max_reloads"] = instance.max_trips - 1
    fleet = pyvrp.VehicleType(
        num_available=min(len(clients), instance.max_vehicles or len(clients)),
        capacity=[ticks.capacity],
        fixed_cost=ticks.vehicle_cost,
        reload_depots=[] if instance.single_trip else [0],
        **hours,
        **limits,
    )
    depot = pyvrp.Depot(location=0, service_duration=ticks.loading_time, **hours)
    locations = [pyvrp.Location(x, y) for x, y in instance.positions or [[0, 0]] * len(instance.nodes)]
    return pyvrp.ProblemData(locations, clients, [depot], [fleet], [matrices[0]], [matrices[1]])


def _is_solution(solution: Any) -> bool:
    return bool(solution.is_feasible() and solution.is_complete())


def _days(solution: Any, customers: list[int]) -> Solution:
    """PyVRP's clients are places in `customers`."""
    days = []
    for route in solution.routes():
        trips: dict[int, list[int]] = {}
        for activity in route:
            if activity.is_client():
                trips.setdefault(activity.trip, []).append(customers[activity.idx])
        days.append(list(trips.values()))
    return days


def _route(pyvrp: Any, data: Any, day: list[list[int]], customers: list[int]) -> Any:
    stops = [stop for trip in day for stop in ["D0", *(f"C{customers.index(i)}" for i in trip)]]
    return pyvrp.Route(data, [pyvrp.Activity(stop) for stop in stops[1:]], 0)
