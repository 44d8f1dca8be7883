from pathlib import Path

import click

from ...base.i18n import say
from ...ingest.files import import_files
from ..output import tell


@click.command("import")
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path))
def command(paths: tuple[Path, ...]) -> None:
    """Import files or folders: all of them, or nothing."""
    report = import_files(*paths)
    tell(say("import.files", count=len(report.origins)))
    for sentence in report.sentences():
        tell(sentence)
