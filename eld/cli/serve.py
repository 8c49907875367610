"""eld serve."""

from __future__ import annotations

import click

from eld.model.faults import CaseError


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", type=click.IntRange(0, 65535), default=8050, show_default=True)
def serve(host: str, port: int) -> None:
    """Serve the dashboard."""
    import waitress

    from eld.dashboard.app import LARGEST_REQUEST, create_app

    try:
        server = waitress.create_server(
            create_app().server, host=host, port=port, threads=8, max_request_body_size=LARGEST_REQUEST, ident="eld"
        )
    except (OSError, ValueError) as error:
        raise CaseError(f"Cannot listen on {host}:{port} ({error}). Choose another --host or --port.") from error
    port = getattr(server, "effective_port", port)
    click.echo(f"eld is at http://{f'[{host}]' if ':' in host else host}:{port}/  (Ctrl+C stops it)")
    server.run()
