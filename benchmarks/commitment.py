"""Ramps and commitment against bare solver calls, in CPU time: python -m benchmarks.commitment [CASE...]."""

from __future__ import annotations

import resource
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import replace

from benchmarks.fleets import fleet
from benchmarks.textbook import bare_ramps, three_binaries
from eld import read_case
from eld.files.samples import OPENING, samples
from eld.model.case import Case
from eld.model.document import to_case
from eld.solvers import solve


def timed(call: Callable[[], float], repeats: int) -> tuple[float, float]:
    """The median seconds, and the cost found."""
    seconds = []
    for _ in range(repeats):
        start, cost = time.process_time(), call()
        seconds.append(time.process_time() - start)
    return statistics.median(seconds), cost


def show(label: str, case: Case, repeats: int, yardstick: Callable[[], float] | None = None) -> None:
    seconds, cost = timed(lambda: solve(replace(case)).total_cost, repeats)  # a copy has nothing cached
    line = f"{label}: {seconds:.3f} s, cost {cost:,.0f}"
    if yardstick:
        bare, bare_cost = timed(yardstick, repeats)
        line += f"; bare solver {bare:.3f} s, cost {bare_cost:,.0f}; ratio {seconds / bare:.2f}"
    print(line, flush=True)


def main(paths: list[str]) -> None:
    show("The opening sample", read_case(samples()[OPENING].path), 9)
    show("140 units with ramps", case := to_case(fleet(140, ramps=True)), 9, bare_ramps(case))
    show("1,000 units with ramps", to_case(fleet(1000, ramps=True)), 3)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"Peak memory so far: {peak:.0f} MB")
    for path in paths or [str(samples()["ten_unit_commitment"].path)]:
        show((case := read_case(path)).name, case, 1, three_binaries(case))


if __name__ == "__main__":
    main(sys.argv[1:])
