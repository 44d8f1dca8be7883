import importlib
import sys

import click

from ...base.settings import ROOT


@click.command("serve")
@click.option("--port", type=click.IntRange(1, 65535), help="Default: 8501, or the next free one.")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--headless", is_flag=True, help="Do not open a browser.")
def command(port: int | None, host: str, headless: bool) -> None:
    """Open the app."""
    flags = [f"--server.address={host}"]
    if port:
        flags.append(f"--server.port={port}")
    if headless:
        flags.append("--server.headless=true")
    # Pages import this package as `core`, also where it is installed under another name.
    sys.path.insert(0, str(ROOT))
    importlib.import_module("pages.hosting.server").run(ROOT / "streamlit_app.py", flags)
