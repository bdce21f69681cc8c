"""What it costs that a plugin is a Python program: for a call of its separator, and for a run.

Run it on an idle machine, in an environment with triplab's wheel: `python benchmarks/transport.py SOLOMON-FOLDER`.
"""

import argparse
import json
import tempfile
import time
from pathlib import Path

import triplab

# It finds nothing, so the search is the same as without it. It does take its point as a numpy matrix.
IDLE = """
import triplab

class Idle(triplab.Extension):
    effect = "valid"
    terms = ("arc",)
    supports = ("trip-limit",)

    def separate(self, instance, point):
        point.arc
"""


def seconds_a_call(instance: Path, folder: Path, seconds: float) -> tuple[float, int]:
    """The host's own measure of the time in the separator, which includes both ends of the pipe."""
    options = {"method": "two-index", "backend": "cbc", "cuts": "tree", "no_audit": True}
    answer = triplab.solve(
        instance, customers=25, with_="idle", plugin_path=folder, time_limit=seconds, **options
    )
    calls = int(answer.cuts["idle"]["calls"])
    return answer.cuts["idle"]["seconds"] / calls, calls


def seconds_a_run(instance: Path, folder: Path, extensions: list[str], runs: int) -> float:
    """The wall time of a study of runs that are over at once, one at a time."""
    config = folder / f"study-{len(extensions)}.toml"
    config.write_text(
        f"seed = {list(range(1, runs + 1))}\nplugin-path = ['.']\n"
        f"[instances]\nfiles = {json.dumps(str(instance))}\ncustomers = 25\n"
        f"[[method]]\nuse = 'two-index'\nwith = {extensions}\nroot-only = true\nno-audit = true\n"
    )
    began = time.perf_counter()
    triplab.run(config, folder / config.stem, jobs=1)
    return (time.perf_counter() - began) / runs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of Solomon's instances")
    parser.add_argument("--seconds", type=float, default=10, help="of the search in which calls are timed")
    parser.add_argument("--runs", type=int, default=20, help="in each of the two studies")
    arguments = parser.parse_args()
    instance = arguments.data.resolve() / "RC201.txt"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "idle.py").write_text(IDLE)
        call, calls = seconds_a_call(instance, folder, arguments.seconds)
        without = seconds_a_run(instance, folder, [], arguments.runs)
        within = seconds_a_run(instance, folder, ["idle"], arguments.runs)
    print(f"a call of a separator at 25 customers: {1000 * call:.3f} ms, the mean of {calls}")
    print(f"added to a run: {within - without:.3f} s ({within:.3f} s against {without:.3f} s)")


if __name__ == "__main__":
    main()
