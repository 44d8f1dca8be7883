from pathlib import Path

import click

from ...base.errors import BadRequest
from ...base.i18n import Translator, say
from ...domain.datasets import DATASETS
from ...domain.stated_reading import PLACE_TO_NAME, ROLES, SETTINGS, StatedReading
from ...ingest.files import import_files, review_files
from ...ingest.review import Review
from ..output import aligned, tell

_REVISIONS_SHOWN = 10
_SETTINGS = [f"{name}={'|'.join(values)}" if values else name for name, values in SETTINGS.items()]


@click.command("import")
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--dataset", type=click.Choice(list(DATASETS)), help="Where plain tables go.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=HEADER",
    help=f"A column's role: {', '.join(ROLES)}.",
)
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help=f"What the file leaves out: {', '.join(_SETTINGS)}.",
)
@click.option("--where", multiple=True, metavar="HEADER=VALUE", help="Read only these rows.")
@click.option(
    "--across", multiple=True, metavar="ROLE", help="The remaining headers are values of this role."
)
@click.option("--dry-run", is_flag=True, help="Show what is understood, and store nothing.")
def command(
    paths: tuple[Path, ...], dataset: str | None, dry_run: bool, **flags: tuple[str, ...]
) -> None:
    """Import files or folders: all of them, or nothing.

    A plain table that is not understood is read as --column, --set, --where and --across say. Each
    can be repeated, and a refusal prints those that would read the file.
    """
    reading = StatedReading(**flags)
    if set(PLACE_TO_NAME.settings) <= set(reading.settings):
        raise BadRequest("stated.name_left")
    if dry_run:
        review = review_files(*paths, dataset=dataset, reading=reading)
        click.echo("\n\n".join(_paragraphs(review, Translator())))
        return
    report = import_files(*paths, dataset=dataset, reading=reading)
    tell(say("import.files", count=len(report.origins)))
    for sentence in report.sentences():
        tell(sentence)


def _paragraphs(review: Review, t: Translator) -> list[str]:
    found = [
        f"{t(layout.title)}\n{aligned(layout.columns(t))}".strip() for layout in review.layouts
    ]
    if (contents := review.contents(t)).height:
        found.append(f"{t('upload.totals')}\n{aligned(contents)}")
    found.append("\n".join([t("upload.would"), *map(t, review.preview.report.sentences())]))
    if (revisions := review.revisions(t).head(_REVISIONS_SHOWN)).height:
        found.append(f"{t('upload.largest')}\n{aligned(revisions)}")
    return [*found, t("upload.dry_run")]
