"""20 planners edit and share for 30 s against two servers on loopback: python -m benchmarks.load.

The store is a new SQLite file, or the database that ELD_TEST_DATABASE_URL names.
"""

from __future__ import annotations

import json
import os
import random
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import requests

from benchmarks.fleets import fleet
from tests.serving import serving

PLANNERS, SECONDS = 20, 30
LARGE = 2  # planners whose case is solved as a job
EDITS_PER_LINK = 3
times: dict[str, list[float]] = defaultdict(list)


class Wrong(Exception):
    pass


def expect(condition: object, what: str) -> None:
    if not condition:
        raise Wrong(what)


@contextmanager
def timed(step: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    times[step].append(time.perf_counter() - start)


class Planner:
    """Each has a case and a demand of their own, and each request goes to either server."""

    def __init__(self, number: int, urls: list[str]) -> None:
        self.number, self.urls, self.rng = number, urls, random.Random(number)
        self.case = fleet(70 if number < LARGE else 12, losses=True, seed=number)
        self.case["settings"] = {"name": f"Planner {number}"}
        self.peak = max(self.case["demand"])
        self.links: dict[str, list[float]] = {}
        self.session = requests.Session()
        self.session.trust_env = False

    def post(self, path: str, body: dict[str, Any]) -> Any:
        url = self.rng.choice(self.urls) + path
        response = self.session.post(url, json=body, headers={"X-Requested-With": "eld"}, timeout=30)
        expect(response.ok and "faults" not in response.json(), f"{path}: {response.status_code} {response.text[:200]}")
        return response.json()

    def ask(self, action: str, **arguments: Any) -> Any:
        return self.post(f"_eld/{action}", arguments)

    def expect_own(self, shown: str) -> None:
        case = json.loads(shown)["case"]
        expect(case["settings"] == self.case["settings"] and case["demand"] == self.case["demand"], "another's case")

    def edit(self) -> str:
        peak = f"{self.peak * self.rng.uniform(0.85, 1):.3f}"
        with timed("edit and solve as a job" if self.number < LARGE else "edit and solve"):
            self.case = self.ask("edit", case=self.case, name="scale_demand", arguments=[peak])["case"]
            answer = self.ask("solve", case=self.case, method="auto")
            while "job" in answer:
                time.sleep(0.15)
                answer = self.ask("job", job=answer["job"])
        expect(abs(max(self.case["demand"]) - float(peak)) < 0.01, "another's edit")
        self.expect_own(answer["shown"])
        return str(answer["shown"])

    def draw(self, shown: str) -> None:
        names = ("summary", "tabs", "tab-content")
        call = {
            "output": f"..{'...'.join(f'{name}.children' for name in names)}..",
            "outputs": [{"id": name, "property": "children"} for name in names],
            "inputs": [{"id": "result-view", "property": "data", "value": {"shown": shown, "view": {}}}],
        }
        with timed("draw"):
            self.post("_dash-update-component", call)

    def share(self, shown: str) -> None:
        with timed("share"):
            link = self.ask("share", shown=shown, method="auto", view={})["link"]
        self.links[link] = self.case["demand"]
        with timed("open a link"):
            opened = self.ask("open_link", link=link)
        self.expect_own(opened["shown"])

    def work(self, deadline: float) -> list[str]:
        """What went wrong."""
        errors, edits = [], 0
        while time.monotonic() < deadline:
            time.sleep(self.rng.uniform(0.5, 1.5))
            try:
                self.draw(shown := self.edit())
                if (edits := edits + 1) % EDITS_PER_LINK == 0:
                    self.share(shown)
            except (Wrong, requests.RequestException) as error:
                errors.append(f"Planner {self.number}: {error}")
        return errors

    def lost_links(self) -> list[str]:
        listed = {row["id"] for row in self.ask("own_links")["links"]}
        errors = [f"Planner {self.number}: wrong list of links"] * (listed != self.links.keys())
        for link, demand in self.links.items():
            for url in self.urls:
                response = self.session.get(f"{url}s/{link}/result.json", timeout=30)
                if not response.ok or response.json()["demand"] != demand:
                    errors.append(f"Planner {self.number}: {url}s/{link} is lost or holds another case")
        return errors


def main() -> int:
    settings = {"ELD_SAVES_PER_MINUTE": "10000"}  # all planners have one address here
    if url := os.environ.get("ELD_TEST_DATABASE_URL"):
        settings["ELD_DATABASE_URL"] = url
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder), **settings) as first,
        serving(Path(folder), **settings) as second,
        ThreadPoolExecutor(PLANNERS) as pool,
    ):
        planners = [Planner(number, [first.url, second.url]) for number in range(PLANNERS)]
        deadline = time.monotonic() + SECONDS
        errors = [error for found in pool.map(lambda planner: planner.work(deadline), planners) for error in found]
        errors += [error for planner in planners for error in planner.lost_links()]
    print(f"{'PostgreSQL' if url else 'SQLite'}: {sum(len(p.links) for p in planners)} links, {len(errors)} errors")
    for step, seconds in sorted(times.items()):
        median, slow = 1000 * np.percentile(seconds, [50, 95])
        print(f"{step:24} {len(seconds):4} times   median {median:5.0f} ms   95th percentile {slow:5.0f} ms")
    for error in errors[:20]:
        print(error, file=sys.stderr)
    return 1 if errors else 0


if __name__ == "__main__":
    sys.exit(main())
