"""The command line. Each module in `commands/` is one command, loaded only when it is run."""

import atexit
import gc
import importlib
import os
import pkgutil
import sys

import click

from ..base.errors import MonitorError
from ..base.settings import APP_NAME, VERSION, program
from . import commands


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(self._modules())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self._modules():
            return None
        module = importlib.import_module(f"{commands.__name__}.{self._modules()[cmd_name]}")
        command: click.Command = module.command
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except MonitorError as error:
            raise click.ClickException(str(error)) from error

    @staticmethod
    def _modules() -> dict[str, str]:
        names = (module.name for module in pkgutil.iter_modules(commands.__path__))
        return {name.strip("_").replace("_", "-"): name for name in names}


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name=APP_NAME, message="%(prog)s %(version)s")
def cli() -> None:
    """Weekly mortality, excess deaths and life expectancy in Spain."""


def main() -> None:
    # Libraries stay loaded, so searching them for garbage only delays the start and the exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    if os.name == "nt":  # where a redirected stream would otherwise get a legacy code page
        for stream in (sys.stdout, sys.stderr):
            stream.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    cli(prog_name=program())
