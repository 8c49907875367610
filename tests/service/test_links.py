import json
import re

import pytest

from tests.cases import SAMPLES, run_eld
from tests.service.planners import Planner, faults


def test_eld_share_prints_a_link_whose_data_solves_to_the_same(store, monkeypatch, tmp_path):
    monkeypatch.setenv("ELD_DATABASE_URL", store)
    monkeypatch.setenv("ELD_PUBLIC_URL", "https://example.org/eld")
    status, out, _ = run_eld("share", SAMPLES / "equal_incremental_cost")
    assert status == 0 and re.fullmatch(r"https://example.org/eld/s/[\w-]{22}\n", out)
    planner, path = Planner.in_process(store), out.strip().removeprefix("https://example.org/eld/")
    assert planner.get(path).status_code == 200
    result = planner.get(f"{path}/result.json").json
    assert [series[0] for series in result["output"].values()] == pytest.approx([80, 120])
    (tmp_path / "case.zip").write_bytes(planner.get(f"{path}/case.zip").data)
    assert json.loads(run_eld("solve", tmp_path / "case.zip", "--json")[1])["output"] == result["output"]


def test_eld_share_exit_statuses(sqlite, monkeypatch, tmp_path):
    monkeypatch.setenv("ELD_DATABASE_URL", sqlite)
    status, out, err = run_eld("share", SAMPLES / "dry_day_shortfall")
    assert status == 3 and out.startswith("http://127.0.0.1:8050/s/") and "on this computer" in err
    monkeypatch.setenv("ELD_DATABASE_URL", f"sqlite:///{tmp_path}/missing/eld.db")
    status, out, err = run_eld("share", SAMPLES / "water_value")
    assert (status, out) == (2, "") and "cannot be reached" in err


def test_an_unknown_link_gets_a_friendly_404(store):
    planner, unknown = Planner.in_process(store), "A" * 22
    link = planner.share()["link"]
    for path in ("", unknown, f"{unknown}/case.zip", f"{unknown}/result.json", link[:-1], f"{link}/x", "%00", "<b>"):
        page = planner.get(f"s/{path}")
        assert page.status_code == 404 and "Open the dashboard" in page.text and "<b>" not in page.text


def test_the_cookie_decides_whose_a_link_is(sqlite):
    maker, other = Planner.in_process(sqlite), Planner.in_process(sqlite)
    link = maker.share()["link"]
    assert other.ask("own_links")["links"] == [] and "another browser" in faults(other.ask("withdraw", link=link))
    assert [row["id"] for row in maker.ask("own_links")["links"]] == [link]
    assert maker.ask("withdraw", link=link) == {} and other.get(f"s/{link}").status_code == 404


@pytest.mark.parametrize("output", [5.0, 10**400], ids=["short of demand", "too large for a float"])
def test_a_schedule_that_was_tampered_with_is_not_shared(sqlite, output):
    planner = Planner.in_process(sqlite)
    shown = json.loads(planner.solve()["shown"])
    shown["dispatch"]["output"] = [[output]]
    assert "damaged" in faults(planner.ask("share", shown=json.dumps(shown), method="auto", view={}))


@pytest.mark.parametrize(("proxies", "saved"), [(0, [True, False, False]), (1, [True, False, True])])
def test_the_rate_limit_believes_only_the_hosts_own_proxies(sqlite, proxies, saved):
    planner = Planner.in_process(sqlite, saves_per_minute=1, proxies=proxies)
    forwarded = ("192.0.2.1", "192.0.2.9, 192.0.2.1", "192.0.2.2")  # the second claims to be someone else
    answers = [planner.share(headers={"X-Forwarded-For": chain}) for chain in forwarded]
    assert ["link" in answer for answer in answers] == saved and "Wait a minute" in faults(answers[1])
