"""The network's matrices, in per unit. Branches follow MATPOWER's model: tap and shift at the start."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from eld.model.arrays import Array
from eld.model.wiring import Wiring

Matrix = sparse.csr_array


def _assembled(wiring: Wiring, corners: list[Array], diagonal: Array) -> Matrix:
    start, end, buses = wiring.start, wiring.end, np.arange(len(wiring.labels))
    rows, columns = np.concatenate([start, start, end, end, buses]), np.concatenate([start, end, start, end, buses])
    return Matrix((np.concatenate([*corners, diagonal]), (rows, columns)), (len(buses),) * 2)


def admittance(wiring: Wiring, shifted: bool = True) -> Matrix:
    """Y, with currents = Y @ voltages."""
    series, tap = 1 / (wiring.r + 1j * wiring.x), wiring.tap * np.exp(1j * wiring.shift * shifted)
    own = series + 0.5j * wiring.charging
    corners = [own / wiring.tap**2, -series / tap.conj(), -series / tap, own]
    return _assembled(wiring, corners, wiring.shunt / wiring.base)


def laplacian(wiring: Wiring, weights: Array) -> Matrix:
    return _assembled(wiring, [weights, -weights, -weights, weights], np.zeros(len(wiring.labels)))


def factorised(matrix: Matrix, kept: Array | None = None) -> SuperLU:
    """The LU factors of the rows and columns that are kept. Raises RuntimeError if they are singular."""
    part = matrix if kept is None else matrix[kept][:, kept]
    return splu(sparse.csc_array(part), "MMD_AT_PLUS_A", 0.01, options={"SymmetricMode": True})
