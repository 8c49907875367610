"""eld serve."""

from __future__ import annotations

import logging

import click

from eld.model.faults import CaseError


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", type=click.IntRange(0, 65535), default=8050, show_default=True)
def serve(host: str, port: int) -> None:
    """Serve the dashboard."""
    import waitress

    from eld.dashboard.app import LARGEST_REQUEST, create_app
    from eld.service.config import Config, is_loopback

    config = Config.from_environment()
    try:
        server = waitress.create_server(
            create_app(config).server,
            host=host,
            port=port,
            threads=8,
            max_request_body_size=LARGEST_REQUEST,
            clear_untrusted_proxy_headers=not config.proxies,
            ident="eld",
        )
    except (OSError, ValueError) as error:
        raise CaseError(f"Cannot listen on {host}:{port} ({error}). Choose another --host or --port.") from error
    port = getattr(server, "effective_port", port)
    click.echo(f"eld is at http://{f'[{host}]' if ':' in host else host}:{port}{config.prefix}  (Ctrl+C stops it)")
    if not config.password and not is_loopback(host):
        warning = f"Warning: anyone who can reach {host} can use this server and fill its store. Set ELD_PASSWORD."
        click.secho(warning, fg="yellow", err=True)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # requests that wait their turn are no fault
    server.run()
