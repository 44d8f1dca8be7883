import importlib
import runpy
import sys
import threading

import click

from ...base.settings import ROOT

_FLAGS = [
    "--server.fileWatcherType=none",
    # No hosting platform frames this app, so the browser need not test its messages against any.
    "--client.allowedOrigins=",
]


@click.command("serve")
@click.option("--port", type=click.IntRange(1, 65535), help="Default: 8501, or the next free one.")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--headless", is_flag=True, help="Do not open a browser.")
def command(port: int | None, host: str, headless: bool) -> None:
    """Open the app."""
    flags = [*_FLAGS, f"--server.address={host}"]
    if port:
        flags.append(f"--server.port={port}")
    if headless:
        flags.append("--server.headless=true")
    # Pages import this package as `core`, also where it is installed under another name.
    sys.path.insert(0, str(ROOT))
    importlib.import_module("streamlit.web.cli")  # first, so that the server listens early
    threading.Timer(0.15, _warm_up).start()
    sys.argv = ["streamlit", "run", str(ROOT / "streamlit_app.py"), *flags]
    runpy.run_module("streamlit", run_name="__main__")


def _warm_up() -> None:
    importlib.import_module("pages.widgets.warm_up").front_page()
