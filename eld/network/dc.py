"""The DC model: flow = (angle difference − shift) / (x · tap)."""

from __future__ import annotations

import numpy as np

from eld.model.arrays import Array, summed_at
from eld.model.faults import CaseError, Fault
from eld.model.wiring import Wiring
from eld.network.admittance import factorised, laplacian


class DcModel:
    def __init__(self, wiring: Wiring) -> None:
        self.wiring, count = wiring, len(wiring.labels)
        self.susceptance = 1 / (np.where(wiring.x == 0, wiring.r, wiring.x) * wiring.tap)
        self.others = np.flatnonzero(np.arange(count) != wiring.slack)
        try:
            self.factors = factorised(laplacian(wiring, self.susceptance), self.others)
        except RuntimeError as error:
            message = "the reactances cancel out, so no flow can be computed. Check the negative ones."
            raise CaseError(Fault(message, "branches")) from error
        pushed = self.susceptance * wiring.shift
        self.shifted = summed_at(wiring.start, pushed, count) - summed_at(wiring.end, pushed, count)

    def _solved(self, sides: Array) -> Array:
        solution = np.zeros(sides.shape)
        solution[:, self.others] = self.factors.solve(sides[:, self.others].T).T
        return solution

    def angles(self, injected: Array) -> Array:
        """Radians, for MW injected at each bus before its shunt. The slack bus takes up any imbalance."""
        wiring = self.wiring
        angles = self._solved((injected - wiring.shunt.real) / wiring.base + self.shifted)
        return np.asarray(angles + np.nan_to_num(wiring.angle_initial[wiring.slack]))

    def shift_factors(self, lines: Array) -> Array:
        """lines × buses: the MW on each line for one MW put in at a bus and taken out by all loads."""
        wiring, rows = self.wiring, np.arange(len(lines))
        sides = np.zeros((len(lines), len(wiring.labels)))
        sides[rows, wiring.start[lines]], sides[rows, wiring.end[lines]] = (
            self.susceptance[lines],
            -self.susceptance[lines],
        )
        factors = self._solved(sides)
        return np.asarray(factors - (factors @ wiring.load_share.real)[:, None])
