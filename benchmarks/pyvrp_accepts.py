"""Has PyVRP read a study's VRPLIB files by itself, and judge the solution and the cost of every run.

It needs PyVRP 0.14 and not triplab: `python benchmarks/pyvrp_accepts.py STUDY-FOLDER INSTANCE-FOLDER`.
The exit status is 1 if PyVRP refuses a solution, or if there is none to judge.
"""

import argparse
import csv
import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import pyvrp

# PyVRP's rounding `dimacs` is triplab's `trunc1`, in tenths.
TICKS = 10
# The columns of results.csv that change the problem in a way that is not passed on here, and their neutral values.
NOT_PASSED_ON = {
    "rounding": "trunc1",
    "trip-limit": "none",
    "loading-factor": "0",
    "loading-time": "",
    "capacity": "",
    "vehicle-cost": "",
    "max-vehicles": "",
}


def problem(file: Path, run: dict[str, str]) -> Any:
    """The file as PyVRP reads it, under the run's options."""
    for option, neutral in NOT_PASSED_ON.items():
        if run[option] != neutral:
            sys.exit(f"{run['instance']}: this script does not pass on {option} = {run[option]}")
    # These have a column only where the study sets them.
    run = {"shift-limit": "", "max-trips": "", "prize": ""} | run
    if "none" in (run["shift-limit"], run["max-trips"], run["prize"]):
        sys.exit(f"{run['instance']}: this script does not set a file's limits or prizes aside")
    data = pyvrp.read(file, "dimacs")
    limits: dict[str, Any] = {"reload_depots": [] if run["single-trip"] == "true" else [0]}
    if run["shift-limit"]:
        limits["shift_duration"] = round(TICKS * float(run["shift-limit"]))
    if run["max-trips"]:
        limits["max_reloads"] = int(run["max-trips"]) - 1
    clients = data.clients()
    if run["prize"]:
        prize = round(TICKS * float(run["prize"]))
        clients = [with_prize(client, prize) if client.required else client for client in clients]
    return data.replace(clients=clients, vehicle_types=[data.vehicle_type(0).replace(**limits)])


def with_prize(client: Any, prize: int) -> Any:
    kept = ("location", "delivery", "pickup", "service_duration", "tw_early", "tw_late", "release_time")
    return pyvrp.Client(**{field: getattr(client, field) for field in kept}, prize=prize, required=False)


def objection(data: Any, days: list[list[list[int]]], objective: float) -> str | None:
    routes = []
    for day in days:
        stops = [stop for trip in day for stop in ["D0", *(f"C{customer - 1}" for customer in trip)]]
        routes.append(pyvrp.Route(data, [pyvrp.Activity(stop) for stop in stops[1:]], 0))
    solution = pyvrp.Solution(data, routes)
    if not (solution.is_feasible() and solution.is_complete()):
        return "it is infeasible"
    cost = pyvrp.CostEvaluator([0], 0, 0).cost(solution)
    return None if cost == round(TICKS * objective) else f"it costs {cost / TICKS}, not {objective}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path, help="a study's folder, with results.csv and records/")
    parser.add_argument("instances", type=Path, help="the folder of its VRPLIB files")
    arguments = parser.parse_args()
    with (arguments.study / "results.csv").open(encoding="utf-8", newline="") as table:
        runs = [run for run in csv.DictReader(table) if run["record"] and run["objective"]]
    accepted: Counter[str] = Counter()
    for run in runs:
        record = arguments.study / "records" / f"{Path(run['record']).stem}.json"
        days = json.loads(record.read_text(encoding="utf-8"))["result"]["vehicles"]
        data = problem(arguments.instances / Path(run["file"]).name, run)
        if reason := objection(data, days, float(run["objective"])):
            print(f"{run['instance']}, {run['method']}: {reason}")
        else:
            accepted[run["method"]] += 1
    for method, count in Counter(run["method"] for run in runs).items():
        print(f"PyVRP accepts {accepted[method]} of the {count} solutions of {method}, at the same cost.")
    sys.exit(0 if runs and accepted.total() == len(runs) else 1)


if __name__ == "__main__":
    main()
