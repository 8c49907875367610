"""What stands between the network and the page: the path prefix, the host and password checks, and health."""

from __future__ import annotations

import hmac
import re
import socket
from collections.abc import Iterable
from typing import Any

from dash import Dash
from dash.exceptions import DependencyException
from flask import Response, jsonify, request
from flask.json.provider import DefaultJSONProvider
from pydantic import BaseModel, ConfigDict
from pydantic_core import from_json
from werkzeug.middleware.proxy_fix import ProxyFix

from eld.service.config import Config, address_of
from eld.service.database import Database, StoreError

POLICY = (
    "default-src 'self'; script-src 'self' {hashes}; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "font-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def _refusal(status: int, message: str, headers: dict[str, str] | None = None) -> Response:
    return Response(message, status, headers, mimetype="text/plain")


class _StrictJSON(DefaultJSONProvider):
    """Refuses what Python's own parser lets through, and nothing further on can handle: NaN, half characters, depth."""

    def loads(self, s: str | bytes, **kwargs: Any) -> Any:
        return from_json(s, allow_inf_nan=False)


class _Property(BaseModel):
    id: str
    property: str
    value: Any = None


class _Callback(BaseModel):
    model_config = ConfigDict(extra="forbid")
    output: str
    outputs: _Property | list[_Property]
    inputs: list[_Property]
    state: list[_Property] = []
    changedPropIds: list[str] = []
    parsedChangedPropsIds: list[str] = []


def _is_offered(app: Dash, call: _Callback) -> bool:
    """Dash takes the outline of a callback's request on trust."""

    def named(parts: list[_Property]) -> list[str]:
        return [f"{part.id}.{part.property}" for part in parts]

    offered = app.callback_map.get(call.output, {})
    outputs = f"..{'...'.join(named(call.outputs))}.." if isinstance(call.outputs, list) else named([call.outputs])[0]
    return (
        "callback" in offered
        and outputs == call.output
        and named(call.inputs) == named([_Property(**part) for part in offered["inputs"]])
        and named(call.state) == named([_Property(**part) for part in offered["state"]])
        and set(call.changedPropIds) <= set(named(call.inputs))
    )


def guard(app: Dash, config: Config, database: Database) -> None:
    server, names = app.server, config.host_names | {socket.gethostname().lower()}
    policy = POLICY.format(hashes=" ".join(app.csp_hashes()))

    def admit() -> Response | None:
        if request.endpoint == "health":  # a load balancer has neither the name nor the password
            return None
        host = re.sub(r":\d+$", "", request.headers.get("Host", "")).lower()
        # Another site can point its name at this server, but cannot claim a bare address.
        if host not in names and not address_of(host):
            return _refusal(400, "This server does not go by that name. Set ELD_PUBLIC_URL or ELD_ALLOWED_HOSTS.")
        given = (request.authorization and request.authorization.password) or ""
        if config.password and not hmac.compare_digest(given.encode(), config.password.encode()):
            challenge = {"WWW-Authenticate": 'Basic realm="eld", charset="UTF-8"'}
            return _refusal(401, "Enter this site's password, with any user name.", challenge)
        # A form on another site cannot send this header.
        if request.blueprint == "actions" and request.headers.get("X-Requested-With") != "eld":
            return _refusal(403, "Only eld's own page may ask this.")
        is_callback = request.endpoint == "/_dash-update-component" and request.method == "POST"
        if is_callback and not _is_offered(app, _Callback.model_validate(request.get_json())):
            return _refusal(400, "The page asked for something that this server does not offer. Reload it.")
        return None

    server.json = _StrictJSON(server)
    server.register_error_handler(DependencyException, lambda _: _refusal(404, "There is no such script."))
    server.before_request_funcs.setdefault(None, []).insert(0, admit)

    def protect(response: Response) -> Response:
        response.headers.update(
            {"Content-Security-Policy": policy, "Referrer-Policy": "no-referrer", "X-Content-Type-Options": "nosniff"}
        )
        if request.blueprint:
            response.headers.update({"Cache-Control": "no-store", "X-Robots-Tag": "noindex"})
        return response

    def health() -> tuple[Response, int]:
        try:
            database.check()
        except StoreError as error:
            return jsonify(status="failing", problem=str(error)), 503
        return jsonify(status="ok"), 200

    server.after_request(protect)
    server.add_url_rule("/health", view_func=health)
    inner = ProxyFix(server.wsgi_app, x_for=config.proxies, x_proto=0)

    def without_prefix(environment: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        """The proxy may pass the prefix on, or take it off."""
        if (environment.get("PATH_INFO", "") + "/").startswith(config.prefix):
            environment["PATH_INFO"] = "/" + environment["PATH_INFO"][len(config.prefix) :]
        return inner(environment, start_response)

    server.wsgi_app = without_prefix
