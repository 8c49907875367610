"""The continuous back end: sequential quadratic programming on PIQP."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import piqp  # type: ignore[import-untyped]
from scipy import sparse

from eld.model.arrays import Array
from eld.solvers.problem import Stalled
from eld.solvers.program import Matrices, Matrix

MOST_STEPS = 60


@dataclass(frozen=True)
class Solution:
    x: Array
    duals: Array  # per row: how the objective rises with the row's bound
    jacobian: Matrix
    bound: float  # the dual objective: a lower bound if the program is convex


def solve_continuous(program: Matrices, x: Array, duals: Array, price_scale: float) -> Solution:
    """Start from a guess at the variables and the rows' duals. Raises Stalled if no optimum is found.

    Curved rows are linearised, and their curvature times their duals, clipped to be convex, joins the Hessian:
    linearising alone diverges on hydro.
    """
    curved = bool(program.squares.nnz or program.losses)
    jacobian, weights, pull = program.jacobian(x), duals, 0.0
    for step in range(MOST_STEPS):
        added = _row_curvature(program, weights, pull)
        offset = program.linear @ x + program.curved_part(x) - jacobian @ x if curved else 0.0
        hessian = Matrix(added + sparse.diags_array(2 * program.curvature))
        moved, duals, gap = _solve_qp(program, hessian, program.cost - added @ x, jacobian, offset)
        if not curved:
            return Solution(moved, duals, jacobian, program.objective(moved) - gap)
        previous, jacobian = jacobian, program.jacobian(moved)
        row_error = program.linear @ moved + program.curved_part(moved) - previous @ moved - offset
        slope_error = (jacobian - previous).T @ duals + added @ (moved - x)
        x = moved
        settled = np.abs(slope_error).max() < 1e-7 * max(price_scale, 1e-2 * np.abs(duals).max()) * 3 ** (step // 8)
        if settled and np.abs(row_error).max() < 1e-7:
            return Solution(x, duals, jacobian, program.objective(x) - gap - float(np.abs(duals * row_error).sum()))
        # Curvature that vanished with its dual would let the next step jump back, so it only fades.
        weights = np.where(np.abs(duals) > 0.2 * np.abs(weights), duals, 0.2 * weights)
        if step >= 12:
            pull = 2 * pull or 1e-7 * price_scale
    raise Stalled("the continuous program does not settle")


def _row_curvature(program: Matrices, duals: Array, pull: float) -> Matrix:
    """The rows' part of the Lagrangian's Hessian. `pull` holds the curved variables near their last values."""
    diagonal = np.maximum(-2 * (program.squares.T @ duals), 0)
    diagonal[program.squares.indices] += pull
    if not program.losses:
        return Matrix(sparse.diags_array(diagonal))
    b, columns = program.losses.formula.convex_b, program.losses.columns
    diagonal[columns] += pull
    i, j = np.nonzero(b)
    values = 2 * duals[program.losses.rows].clip(0)[:, None] * b[i, j]
    blocks = Matrix((values.ravel(), (columns[:, i].ravel(), columns[:, j].ravel())), (len(diagonal),) * 2)
    return Matrix(blocks + sparse.diags_array(diagonal))


def _solve_qp(
    program: Matrices, hessian: Matrix, cost: Array, rows: Matrix, offset: Array | float
) -> tuple[Array, Array, float]:
    """The variables, the rows' duals and the duality gap of one quadratic program."""
    free = program.low < program.high
    x = np.where(free, 0.0, program.low)
    offset = offset + rows @ x
    low, high = program.row_low - offset, program.row_high - offset
    if not free.all():  # an interior-point method needs an interior
        cost, hessian, rows = (cost + hessian @ x)[free], hessian[free][:, free], rows[:, free]
    used = np.diff(rows.indptr) > 0
    if (low[~used] > 1e-7).any() or (high[~used] < -1e-7).any():
        raise Stalled("fixed outputs break a constraint")
    duals = np.zeros(len(low))
    if not free.any():
        return x, duals, 0.0
    equal = used & (program.row_low == program.row_high)
    ranged = used & ~equal & (np.isfinite(low) | np.isfinite(high))
    matrices = [sparse.csc_matrix(part) for part in (hessian, rows[equal], rows[ranged])]
    for careful in (False, True):
        solver = piqp.SparseSolver()
        settings = solver.settings
        settings.eps_abs, settings.eps_rel = 1e-8, 1e-11
        settings.eps_duality_gap_abs, settings.eps_duality_gap_rel = 1e-8, 1e-10 if careful else 1e-12
        settings.max_iter = 200 if careful else 80
        settings.preconditioner_scale_cost = settings.iterative_refinement_always_enabled = careful
        bounds = (low[ranged], high[ranged], program.low[free], program.high[free])
        solver.setup(matrices[0], cost, matrices[1], low[equal], matrices[2], *bounds)
        status, result = solver.solve(), solver.result
        info = result.info
        near = info.primal_res < 1e-6 and info.dual_res_rel < 1e-7 and info.duality_gap_rel < 1e-8
        if status == piqp.PIQP_SOLVED or near:
            x[free] = result.x
            duals[equal], duals[ranged] = -result.y, result.z_l - result.z_u
            return np.clip(x, program.low, program.high), duals, abs(info.duality_gap)
    raise Stalled("the continuous program has no solution")
