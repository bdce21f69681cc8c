"""The plugins that come with the package. Each is a program beside the binary, which starts it by its name."""

import importlib.metadata
from pathlib import Path

from .._plugin import Plugin
from .._serve import serve


def _serve_with(plugin: type[Plugin], package: str, *modules: str) -> None:
    """The solver's version is part of the plugin's, so that runs are repeated after an upgrade."""
    try:
        plugin.version = f"{plugin.version} with {package} {importlib.metadata.version(package)}"
    except importlib.metadata.PackageNotFoundError:
        plugin.version = f"{plugin.version} without {package}"
    serve(plugin, [Path(__file__).with_name(f"{module}.py") for module in modules])


def serve_gurobi() -> None:
    from .gurobi import Gurobi

    _serve_with(Gurobi, "gurobipy", "gurobi", "_solver")


def serve_cplex() -> None:
    from .cplex import Cplex

    _serve_with(Cplex, "cplex", "cplex", "_solver")


def serve_pyvrp() -> None:
    from .pyvrp import PyVrp

    _serve_with(PyVrp, "pyvrp", "pyvrp")
