"""The tutorial, followed as it is written. The tests' environment has had its `pip install`."""

import os
import subprocess
from pathlib import Path

import pytest

import triplab
from triplab import _binary

from conftest import blocks, command


def shell(script):
    path = f"{Path(_binary.find()).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path}
    return subprocess.run(
        ["bash", "-ec", script], capture_output=True, text=True, env=environment, check=False
    )


def test_five_commands_lead_to_a_report_on_a_separated_cut():
    install, *rest = blocks("tutorial.md", "sh")[0].splitlines()
    assert install.startswith("pip install ")
    assert len(rest) == 4
    done = shell("\n".join(rest))
    assert done.returncode == 0, done.stdout + done.stderr
    assert "my-cut" in Path("my-cut/results/study/report.md").read_text()
    assert any(row["cuts.my-cut"] for row in triplab.results("my-cut/results/study"))


def test_the_check_catches_the_tutorials_mistake():
    command("plugins", "new", "extension", "my-cut", "--language", "python")
    [change] = blocks("tutorial.md", "diff")
    old, new = (line[1:] for line in change.splitlines())
    file = Path("my-cut/my_cut.py")
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))
    assert "cuts off a feasible solution" in command("plugins", "check", file, status=1)


PROBLEM = {"customers": 10, "capacity": 70, "vehicle_cost": 0, "time_limit": 600}


@pytest.mark.parametrize("backend", ["scip", "gurobi", "cplex"])
def test_the_cut_runs_in_the_tree(backend):
    command("plugins", "new", "extension", "my-cut", "--language", "python")
    method = {"method": "two-index", "backend": backend, "cuts": "tree", "root_rounds": 0}
    answer = triplab.solve("RC201.txt", with_="my-cut", plugin_path="my-cut", **method, **PROBLEM)
    assert (answer.status, answer.objective) == ("optimal", triplab.solve("RC201.txt", **PROBLEM).objective)
    assert answer.cuts["my-cut"]["tree"] > 0


def test_the_cut_runs_inside_exact():
    command("plugins", "new", "extension", "my-cut", "--language", "python")
    # Its own capacity cuts and its enumeration would leave nothing to separate.
    own = {"exact.cuts": False, "exact.enumeration": False, "exact.improve": False}
    answer = triplab.solve("RC201.txt", with_="my-cut", plugin_path="my-cut", set=own, **PROBLEM)
    assert (answer.status, answer.objective) == ("optimal", triplab.solve("RC201.txt", **PROBLEM).objective)
    assert answer.cuts["my-cut"]["root"] + answer.cuts["my-cut"]["tree"] > 0
