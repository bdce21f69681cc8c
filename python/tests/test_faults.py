"""A plugin that goes wrong costs only its own run."""

import json
from pathlib import Path

import pytest

import triplab

from conftest import command

PLUGIN = """import os, sys, time
import triplab

class Faulty(triplab.Algorithm):
    def solve(self, request, host):
        host.incumbent([[[1]], [[2]]])
        if request.seed == 1:
            {fault}
        return triplab.Outcome(solution=[[[2, 1]]])
"""

STUDY = """
time-limit = 1
grace = 4
seed = [1, 2]
plugin-path = ["."]
[instances]
files = "C101.txt"
customers = 2
[[method]]
use = "faulty"
[[method]]
use = "exact"
"""


@pytest.mark.parametrize(
    ("fault", "note"),
    [
        ("{}[7]", "KeyError: 7 (faulty.py, line 8)"),
        ("time.sleep(600)", "after the time limit"),
        ("sys.exit(3)", "it ended in `solve` with exit status: 3"),
        ("os.abort()", "SIGABRT"),
        ("while True: print('x' * 10000)", "after the time limit"),
        ("os.write(4, b'nonsense\\n')", "its message `nonsense` cannot be read"),
        ("return 42", "has to return an Outcome"),
        ("return triplab.Outcome(solution='all of them')", "its outcome cannot be read"),
        ("return triplab.Outcome(solution=[[[1, 99]]])", "99"),
    ],
)
def test_the_other_runs_are_whole_and_what_was_reported_is_kept(fault, note):
    Path("faulty.py").write_text(PLUGIN.format(fault=fault))
    Path("study.toml").write_text(STUDY)
    try:
        triplab.run("study.toml")
    except triplab.Error as error:
        assert not isinstance(error, triplab.InputError)
    rows = {(row["method"], row["seed"]): row for row in triplab.results("results/study")}
    spoilt = rows.pop(("faulty", 1))
    assert [(row["termination"], row["vehicles"]) for row in rows.values()] == [("finished", 1)] * 3
    assert spoilt["termination"] != "finished"
    assert spoilt["vehicles"] == 2
    record = json.loads(Path(f"results/study/records/{spoilt['record']}.json").read_text())
    assert note in " ".join(record["result"]["notes"])


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("time.sleep(600)", "it hangs in `admit`"),
        ("while True: print('x' * 10000)", "it hangs in `admit`"),
        ("os.abort()", "it ended in `admit`"),
    ],
)
def test_outside_a_run_a_fault_is_a_short_message_that_names_the_plugin(body, cause, monkeypatch):
    monkeypatch.setenv("TRIPLAB_PLUGIN_TIMEOUT", "4")
    Path("stuck.py").write_text(
        f"import os, time, triplab\nclass Stuck(triplab.Extension):\n    def admit(self, instance):\n        {body}\n"
    )
    flags = ["--customers=2", "--method=two-index", "--with=stuck", "--plugin-path=."]
    printed = command("solve", "C101.txt", *flags, status=1)
    assert f"stuck.py: {cause}" in printed
    assert len(printed) < 100_000


def test_a_separator_that_yields_no_row_is_shown_its_line():
    Path("slip.py").write_text(
        "import triplab\nclass Slip(triplab.Extension):\n    terms = ('arc',)\n"
        "    def separate(self, instance, point):\n        yield point.arc[1, 2]\n"
    )
    with pytest.raises(triplab.Error, match=r"expected a row .*slip\.py, line 5"):
        triplab.solve("RC201.txt", customers=8, method="two-index", with_="slip", plugin_path=".")
