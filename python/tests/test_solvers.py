"""`gurobi`, `cplex` and `pyvrp`, within the free licences."""

from collections import defaultdict
from pathlib import Path

import pytest

import triplab

from conftest import CHECKOUT, command

BACKENDS = ["gurobi", "cplex"]
SMALL = {"customers": 6, "trip_limit": "1xMIS", "method": "two-index"}


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_backend_passes_the_conformance_suite(backend):
    report = command("plugins", "check", backend, "--instances", 17)
    assert all(claim in report for claim in ("below the root", "lazy rows", "highest priority"))


def test_five_solvers_agree_on_the_papers_model():
    optima = defaultdict(list)
    for row in triplab.run(CHECKOUT / "configs/solvers.toml").rows:
        assert row["status"] == "optimal", row
        optima[row["instance"]].append(row["objective"])
    assert all(len(costs) == 5 and len(set(costs)) == 1 for costs in optima.values()), optima


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_model_over_the_licences_size_is_a_message(backend):
    large = {"customers": 15, "method": "paper", "backend": backend}
    with pytest.raises(triplab.Error, match="larger than the licence allows"):
        triplab.solve("RC201.txt", start="none", **large)
    started = triplab.solve("RC201.txt", **large)
    assert started.status == "feasible"
    assert "larger than the licence allows" in " ".join(started.notes)


@pytest.mark.parametrize(
    ("plugin", "package"), [("gurobi", "gurobipy"), ("cplex", "cplex"), ("pyvrp", "pyvrp")]
)
def test_a_missing_package_is_a_message(plugin, package, monkeypatch):
    Path(f"{package}.py").write_text("raise ImportError('not here')")
    monkeypatch.setenv("PYTHONPATH", str(Path.cwd()))
    method = {"method": plugin} if plugin == "pyvrp" else {"method": "paper", "backend": plugin}
    with pytest.raises(triplab.InputError, match=f"pip install {package}"):
        triplab.solve("C101.txt", customers=2, **method)


def test_a_broken_licence_is_a_message(monkeypatch):
    Path("gurobi.lic").write_text("nonsense\n")
    monkeypatch.setenv("GRB_LICENSE_FILE", str(Path("gurobi.lic").resolve()))
    with pytest.raises(triplab.InputError, match="no valid licence"):
        triplab.solve("C101.txt", backend="gurobi", **SMALL)


@pytest.mark.parametrize("option", ["gurobi.Cutoff", "cplex.mip_tolerances_uppercutoff"])
def test_a_cutoff_is_in_the_instances_units_and_proves_no_infeasibility(option):
    optimum = triplab.solve("RC201.txt", **SMALL).objective
    method = {"backend": option.split(".")[0], "start": "none", **SMALL}
    above = triplab.solve("RC201.txt", set={option: optimum + 1}, **method)
    assert (above.status, above.objective) == ("optimal", optimum)
    below = triplab.solve("RC201.txt", set={option: optimum - 1}, **method)
    assert below.status == "unknown"
    assert optimum - 1.2 < below.bound <= optimum


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("gurobi.intfeastol", 0.1, "write `IntFeasTol`"),
        ("gurobi.Cuts", 9, "from -1 to 3"),
        ("gurobi.TimeLimit", 9, "set by triplab"),
        ("cplex.mip_limits_nodes", "many", "cannot be many"),
        ("cplex.mip_tolerances_objdifference", 5, "bound false"),
    ],
)
def test_a_wrong_option_is_refused(option, value, cause):
    with pytest.raises(triplab.InputError, match=cause):
        triplab.solve("C101.txt", backend=option.split(".")[0], set={option: value}, **SMALL)


def test_pyvrp_agrees_with_the_checker_and_refuses_what_it_cannot_model():
    command("plugins", "check", "pyvrp", "--instances", 34, "--set", "pyvrp.iterations=50")
    problem = {"customers": 8, "capacity": 40, "loading_time": 15}
    answer = triplab.solve(
        "RC201.txt", method="pyvrp", start="construction", set={"pyvrp.iterations": 2000}, **problem
    )
    assert answer.objective == triplab.solve("RC201.txt", **problem).objective
    with pytest.raises(triplab.InputError, match="pyvrp does not support trip-limit"):
        triplab.solve("C101.txt", method="pyvrp", trip_limit="2xMIS")
