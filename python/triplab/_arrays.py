"""The source through which `solve` and `check` hand the binary an `InstanceData`, so that no format is guessed."""

import pickle
from pathlib import Path

import triplab

# The whole text of the file that stands for the instance. The arrays lie beside it, where no other source looks.
MARK = "triplab.InstanceData\n"


def write(data: triplab.InstanceData, folder: Path) -> Path:
    file = folder / "instance"
    file.write_text(MARK)
    file.with_suffix(".pickle").write_bytes(pickle.dumps(data))
    return file


class Arrays(triplab.Source):
    """Lists and arrays from Python."""

    name = "python-arrays"

    def recognises(self, text: str, path: Path) -> bool:
        return text == MARK

    def read(self, text: str, path: Path) -> triplab.InstanceData:
        data: triplab.InstanceData = pickle.loads(path.with_suffix(".pickle").read_bytes())
        return data
