"""Starting Streamlit's server within this process, for the command `serve`."""

import importlib
import runpy
import sys
import threading
from pathlib import Path

_FLAGS = [
    "--server.fileWatcherType=none",
    # No hosting platform frames this app, so the browser need not test its messages against any.
    "--client.allowedOrigins=",
]


def run(script: Path, flags: list[str]) -> None:
    """Serve the app until it is stopped, as `streamlit run` does with these flags."""
    importlib.import_module("streamlit.web.cli")  # first, so that the server listens early
    threading.Timer(0.15, _warm_up).start()
    sys.argv = ["streamlit", "run", str(script), *_FLAGS, *flags]
    runpy.run_module("streamlit", run_name="__main__")


def _warm_up() -> None:
    from .warm_up import front_page  # which loads the models, while the server is already starting

    front_page()
