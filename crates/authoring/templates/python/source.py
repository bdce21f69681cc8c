"""A reader of instance files for triplab. After each edit:

triplab plugins check my_source.py --sample instances/sample.stops
triplab run study.toml
"""

from pathlib import Path

import numpy as np

import triplab

HEADING = "stops with capacity"


def numbers(text: str, count: int, line: int) -> list[float]:
    try:
        found = [float(word) for word in text.split()]
    except ValueError as cause:
        raise triplab.InputError(str(cause), line) from None
    if len(found) != count or not np.isfinite(found).all():
        raise triplab.InputError(f"expected {count} finite numbers", line)
    return found


class Stops(triplab.Source):
    """A capacity, then a line for each stop."""

    def recognises(self, text: str, path: Path) -> bool:
        """Every source is asked about every file, so claim only your own format, but claim it even when broken."""
        return text.startswith(HEADING)

    def read(self, text: str, path: Path) -> triplab.InstanceData:
        """Gives what the file says, the depot first. The host checks ranges and applies the problem's options."""
        first, *rest = text.split("\n")
        [capacity] = numbers(first.removeprefix(HEADING), 1, 1)
        rows = [numbers(row, 6, line) for line, row in enumerate(rest, 2) if row.strip() and row[0] != "#"]
        table = np.array(rows).reshape(-1, 6)
        return triplab.InstanceData(
            positions=table[:, :2],
            demand=table[:, 2],
            service=table[:, 3],
            earliest=table[:, 4],
            latest=table[:, 5],
            capacity=capacity,
        )
