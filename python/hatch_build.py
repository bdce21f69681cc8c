"""Puts the binary and its licences in the wheel, from the release folder that `TRIPLAB_RELEASE` names."""

import os
import platform
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Binary(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # Without a release, the package is pure Python and uses the `triplab` on the PATH.
        if "TRIPLAB_RELEASE" not in os.environ:
            return
        release = Path(os.environ["TRIPLAB_RELEASE"])
        build_data["shared_scripts"][str(release / "triplab")] = "triplab"
        build_data["extra_metadata"][str(release / "LICENSE")] = "LICENSE"
        build_data["extra_metadata"][str(release / "licences")] = "licences"
        # The binary links no interpreter, but needs a C library as new as the one that it was built with.
        glibc = os.confstr("CS_GNU_LIBC_VERSION") or ""
        build_data["tag"] = f"py3-none-manylinux_{glibc.split()[1].replace('.', '_')}_{platform.machine()}"
        build_data["pure_python"] = False
