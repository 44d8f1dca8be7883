from pathlib import Path

import click

from ...base.i18n import Translator, say
from ...domain.datasets import DATASETS
from ...ingest.files import import_files, review_files
from ...ingest.review import Review
from ..output import aligned, tell

_REVISIONS_SHOWN = 10


@click.command("import")
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--dataset", type=click.Choice(list(DATASETS)), help="Where plain tables go.")
@click.option("--dry-run", is_flag=True, help="Show what is understood, and store nothing.")
def command(paths: tuple[Path, ...], dataset: str | None, dry_run: bool) -> None:
    """Import files or folders: all of them, or nothing."""
    if dry_run:
        click.echo("\n\n".join(_paragraphs(review_files(*paths, dataset=dataset), Translator())))
        return
    report = import_files(*paths, dataset=dataset)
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
