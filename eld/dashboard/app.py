"""Puts the panels and the routes together."""

from __future__ import annotations

from dash import Dash, dcc, html

from eld.dashboard import actions, data_panel, demand_panel, header, parameters_panel, reading_panel, results_panel
from eld.dashboard.controls import wired
from eld.files import data_folder
from eld.model.limits import UNPACKED_BYTES

LARGEST_REQUEST = UNPACKED_BYTES  # a request may carry a whole case with its schedule

PAGE = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="ICON">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def layout() -> html.Div:
    sidebar = html.Aside(
        [reading_panel.layout(), demand_panel.layout(), parameters_panel.layout()],
        className="sidebar",
        **wired("", label="Inputs"),
    )
    main = html.Main([*results_panel.layout(), data_panel.layout()])
    return html.Div([header.layout(), html.Div([main, sidebar], className="columns"), dcc.Store("started")], id="page")


def create_app() -> Dash:
    app = Dash(
        __name__,
        title="eld · economic load dispatch",
        update_title=None,
        assets_folder=str(data_folder("assets")),
        compress=True,
        enable_mcp=False,
        suppress_callback_exceptions=True,
    )
    app.index_string = PAGE.replace("ICON", app.get_asset_url("favicon.svg"))
    app.server.config["MAX_CONTENT_LENGTH"] = LARGEST_REQUEST
    app.layout = layout()
    for panel in (header, reading_panel, parameters_panel, results_panel, data_panel):
        panel.register(app)
    app.server.register_blueprint(actions.routes)
    return app
