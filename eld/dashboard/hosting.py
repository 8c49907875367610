"""What stands between the network and the page: the path prefix, the host and password checks, and health."""

from __future__ import annotations

import hmac
import socket
from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit

from dash import Dash
from flask import Response, jsonify, request
from werkzeug.middleware.proxy_fix import ProxyFix

from eld.service.config import Config, address_of
from eld.service.database import Database, StoreError

POLICY = (
    "default-src 'self'; script-src 'self' {hashes}; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "font-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def _refusal(status: int, message: str, headers: dict[str, str] | None = None) -> Response:
    return Response(message, status, headers, mimetype="text/plain")


def guard(app: Dash, config: Config, database: Database) -> None:
    server, names = app.server, config.host_names | {socket.gethostname().lower()}
    policy = POLICY.format(hashes=" ".join(app.csp_hashes()))

    def admit() -> Response | None:
        if request.endpoint == "health":  # a load balancer has neither the name nor the password
            return None
        host = ""
        with suppress(ValueError):
            host = urlsplit(f"//{request.headers.get('Host', '')}").hostname or ""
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
        return None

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
