"""A sparse Cholesky factorisation for matrices of 6 × 6 blocks.

It is the supernodal method of Ng and Peyton (1993). A general solver spends most of its time on
indices and small BLAS calls when the panels are as narrow as a shell's. Here an index serves a
whole block, and each product goes from registers straight to its place.
"""

import numpy as np
from numpy.typing import DTypeLike

from shellfe.arrays import Floats
from shellfe.solver.algebra.cholesky.loops import factorise, substitute
from shellfe.solver.algebra.cholesky.plan import Plan
from shellfe.solver.lanes import WIDTH, aligned_zeros

__all__ = ["Cholesky", "Plan"]


class Cholesky:
    """A `Factor` of positive definite matrices, in double or single `precision`."""

    negative_pivots = 0

    def __init__(self, plan: Plan, precision: DTypeLike = np.float64) -> None:
        self.plan = plan
        self.values: Floats | None = None
        self._L = aligned_zeros(plan.length, precision)

    def factorise(self, values: Floats) -> bool:
        plan, failed = self.plan, np.zeros(1, dtype=bool)
        self.values = values
        steps = (plan.schedule.tasks, plan.schedule.landings, plan.panels, plan.entries)
        factorise(plan.schedule.shares, failed, *steps, plan.pattern.row_starts, values, self._L)
        return not failed[0]

    def solve(self, vector: Floats) -> Floats:
        plan = self.plan
        x = np.zeros((len(plan.order), WIDTH), self._L.dtype)
        x[:, :6] = vector.reshape(-1, 6).take(plan.order, axis=0)
        substitute(
            plan.schedule.shares, plan.schedule.tasks, plan.panels, plan.rows, self._L, x.ravel()
        )
        solution = np.empty((len(x), 6))
        solution[plan.order] = x[:, :6]
        return solution.ravel()
