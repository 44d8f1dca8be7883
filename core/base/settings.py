"""Where things are, and what the environment says."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "data"
APP_NAME = "mortality-monitor"
VERSION = "1.0.0"  # the wheel takes its own from this line


def in_checkout() -> bool:
    return (ROOT / "pyproject.toml").exists()


def program() -> str:
    """What the user types to run a command."""
    return "python -m core" if in_checkout() else APP_NAME


def store_path() -> Path:
    if chosen := os.environ.get("MORTALITY_STORE"):
        return Path(chosen).expanduser().resolve()
    if in_checkout():
        return DATA / "mortality.duckdb"
    import platformdirs

    return platformdirs.user_data_path(APP_NAME) / "mortality.duckdb"


def offline() -> bool:
    return _is_on(os.environ.get("MORTALITY_OFFLINE", ""))


def tracebacks() -> bool:
    """Whether a page that fails shows its traceback, as tests and developers need."""
    return _is_on(os.environ.get("MORTALITY_TRACEBACKS", ""))


def _is_on(switch: str) -> bool:
    return switch.strip().lower() not in ("", "0", "false", "no")
