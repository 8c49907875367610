"""The services of the server that is answering the request."""

from __future__ import annotations

from dataclasses import dataclass

from dash import Dash
from flask import current_app

from eld.service.config import Config
from eld.service.jobs import Jobs
from eld.service.links import Links


@dataclass(frozen=True)
class Site:
    app: Dash
    config: Config
    links: Links
    jobs: Jobs


def site() -> Site:
    found: Site = current_app.extensions["eld"]
    return found
