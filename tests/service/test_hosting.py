import re
from pathlib import Path
from types import SimpleNamespace

import pytest
import waitress

from eld.service.config import Config
from tests.cases import run_eld
from tests.service.planners import OWN_PAGE, Planner


def every_route(planner):
    for rule in planner.client.application.url_map.iter_rules():
        for method in rule.methods:
            yield method, re.sub(r"<[^>]+>", "x", rule.rule)


def test_the_password_guards_every_route_but_health(sqlite):
    link = Planner.in_process(sqlite).share()["link"]
    planner = Planner.in_process(sqlite, password="pässword")
    data = [f"/s/{link}{part}" for part in ("", "/case.zip", "/result.json")] + ["/assets/style.css", "/_dash-layout"]
    routes = {*every_route(planner), *(("GET", path) for path in data)}
    assert {("POST", "/_dash-update-component"), ("POST", "/_eld/upload")} < routes
    for method, path in routes:
        for given in ({}, {"auth": ("any", "wrong")}, {"headers": {"Authorization": "Bearer pässword"}}):
            status = planner.client.open(path, method=method, **given).status_code
            assert status == (200 if path == "/health" else 401), (method, path)
    assert {planner.client.get(path, auth=("any", "pässword")).status_code for path in data} == {200}


def test_only_known_host_names_are_answered(sqlite):
    planner = Planner.in_process(sqlite, public_url="https://example.org", allowed_hosts="Plan.test, b.test")
    for host in ("example.org", "plan.test:8050", "B.test", "localhost:1", "127.0.0.1:8050", "[::1]:8050"):
        assert planner.get("", headers={"Host": host}).status_code == 200, host
    for host in ("other.test", "example.org.other.test", "localhost.other.test", "other.test@localhost", "[", ""):
        assert planner.get("", environ_overrides={"HTTP_HOST": host}).status_code == 400, host


def test_every_answer_has_the_policies_and_none_is_a_server_error(sqlite):
    for planner in (Planner.in_process(sqlite), Planner.in_process(sqlite, password="secret")):
        for method, path in every_route(planner):
            response = planner.client.open(path, method=method, headers=OWN_PAGE)
            assert response.status_code < 500, (method, path)
            assert response.headers["Referrer-Policy"] == "no-referrer"
            policy = dict(part.split(" ", 1) for part in response.headers["Content-Security-Policy"].split("; "))
            assert policy["default-src"] == "'self'" and "unsafe" not in policy["script-src"]


def test_another_sites_form_cannot_ask(sqlite):
    assert Planner.in_process(sqlite).client.post("/_eld/own_links", json={}).status_code == 403


@pytest.mark.parametrize("passed_on", ["/team/eld/", "/"])
def test_under_a_prefix_whether_or_not_the_proxy_takes_it_off(sqlite, passed_on):
    planner = Planner.in_process(sqlite, public_url="https://example.org/team/eld")
    planner.url = passed_on
    link = planner.share()["link"]
    for path in ("", f"s/{link}", "s/unknown", "help/hosting"):
        addresses = re.findall(r'(?:src|href)="([^"]+)"', planner.get(path).text)
        assert addresses and all(address.startswith("/team/eld/") for address in addresses)
    assert planner.get("assets/style.css").mimetype == "text/css" and planner.get("health").json == {"status": "ok"}
    cookie = planner.client.get_cookie("eld_owner", path="/team/eld/")
    assert cookie.secure and cookie.http_only and cookie.same_site == "Strict"
    assert planner.ask("own_links")["local"] is False


def test_debug_is_off(sqlite):
    planner = Planner.in_process(sqlite)
    assert not planner.client.application.debug and '"ui":false' in planner.get("").text


@pytest.fixture
def serve(sqlite, monkeypatch):
    """`eld serve`, up to the point where it would listen."""
    monkeypatch.setattr(waitress, "create_server", lambda *_, **__: SimpleNamespace(run=lambda: None))

    def run(*arguments, **environment):
        for name, value in ({"ELD_DATABASE_URL": sqlite} | environment).items():
            monkeypatch.setenv(name, value)
        return run_eld("serve", *arguments)

    return run


@pytest.mark.parametrize(
    ("host", "environment", "warned"),
    [
        ("127.0.0.1", {}, False),
        ("::1", {}, False),
        ("0.0.0.0", {}, True),
        ("::", {}, True),
        ("0.0.0.0", {"ELD_PASSWORD": "secret"}, False),
        ("127.0.0.1", {"ELD_PUBLIC_URL": "https://example.org/"}, True),
    ],
)
def test_an_open_server_without_a_password_is_warned_of(serve, host, environment, warned):
    status, _, err = serve("--host", host, **environment)
    assert status == 0 and ("Set ELD_PASSWORD" in err) == warned


def test_a_store_that_fails_is_warned_of_at_the_start(serve):
    status, _, err = serve(ELD_DATABASE_URL="nonsense")
    assert status == 0 and "ELD_DATABASE_URL must be" in err


BAD = {
    "ELD_PUBLIC_URL": ["example.org", "http://a/?b", "http://[:::]/", "http://a:99999", "http://a//b", "http://a/.."],
    "ELD_ALLOWED_HOSTS": ["*", "a.test:8050", "https://a.test"],
    "ELD_PROXIES": ["yes", "-1"],
    "ELD_STORE_QUOTA_MB": ["1GB", "nan"],
    "ELD_SAVES_PER_MINUTE": ["0", "1.5"],
    "ELD_WORKERS": ["0"],
    "ELD_QUEUE": ["-1"],
    "ELD_MAX_SECONDS": ["0", "inf"],
}


@pytest.mark.parametrize(("name", "value"), [(name, value) for name, values in BAD.items() for value in values])
def test_a_bad_setting_stops_the_server_and_is_named(serve, name, value):
    status, out, err = serve(**{name: value})
    assert (status, out) == (2, "") and err.startswith(f"{name} is ")


def test_the_hosting_page_has_every_setting():
    page = (Path(__file__).parents[2] / "docs" / "hosting.md").read_text(encoding="utf-8")
    settings = {name.upper() for name in Config.model_fields} | {"SCHEDULER"}  # which `eld study` reads too
    assert set(re.findall(r"^\| `ELD_(\w+)`", page, re.MULTILINE)) == settings
