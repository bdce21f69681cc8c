"""A backend for triplab, on SciPy's solver (pip install scipy). After each edit:

triplab plugins check my_backend.py
triplab run study.toml
"""

import scipy
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_array

import triplab
from triplab import MipHost, MipOutcome, MipRequest


class Milp(triplab.Backend):
    """SciPy's milp."""

    # A solver with callbacks may declare "tree-cuts", "lazy-rows" and "priorities", and ask `host.separate`.
    takes = ()

    def solve(self, request: MipRequest, host: MipHost) -> MipOutcome:
        solver = f"SciPy {scipy.__version__}"
        if host.should_stop():
            return MipOutcome("time", solver)
        matrix = lil_array((len(request.rows), len(request.cost)))
        for index, row in enumerate(request.rows):
            matrix[index, row.columns] = row.coefficients
        rows = LinearConstraint(
            matrix, [row.lower for row in request.rows], [row.upper for row in request.rows]
        )
        result = milp(
            request.cost,
            integrality=request.integer,
            bounds=Bounds(request.lower, request.upper),
            constraints=rows,
            # Without presolve, the solver tells an infeasible model from an unbounded one.
            options={"time_limit": host.seconds_left(), "mip_rel_gap": 0, "presolve": False},
        )
        status = {0: "optimal", 1: "time", 2: "infeasible"}.get(result.status)
        if status is None:
            raise triplab.Error(result.message)
        if any(request.integer):
            return MipOutcome(status, solver, result.x, result.mip_dual_bound, result.mip_node_count)
        # An LP that is cut short has neither a solution nor a bound.
        return (
            MipOutcome(status, solver, result.x, result.fun)
            if status == "optimal"
            else MipOutcome(status, solver)
        )
