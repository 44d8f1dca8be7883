import click

from ...base.i18n import Text
from ...domain.datasets import DEFAULT_DATASET
from ...ingest.updates.datasets import downloadable
from ...ingest.updates.journal import Progress
from ...ingest.updates.updating import update
from ..output import tell


@click.command("update")
@click.option(
    "--dataset",
    type=click.Choice(downloadable()),
    default=DEFAULT_DATASET,
    show_default=True,
    help="respiratory is hospital admissions, from ECDC. "
    "temperature comes from Open-Meteo, whose free service is for non-commercial use only.",
)
@click.option(
    "--force",
    "--override",
    is_flag=True,
    help="Download everything again, and store it even if the checks would refuse it.",
)
def command(dataset: str, force: bool) -> None:
    """Download the latest data from the official sources.

    Each table is stored when it arrives. The last line says whether all, part or nothing was
    stored. The exit status is 1 if the dataset's own deaths were refused or unreadable, or if
    their source did not answer and no other brought new deaths.
    """
    told: set[Text] = set()

    def watch(progress: Progress) -> None:
        for note in progress.notes:
            if note not in told:
                tell(note)
        told.update(progress.notes)
        if progress.running and progress.message not in told:
            tell(f"[{progress.share:4.0%}] {progress.message}")
            told.add(progress.message)

    run = update(dataset, force=force, watch=watch)
    for report in run.reports:
        for sentence in report.sentences():
            if sentence not in told:
                tell(sentence)
    tell(run.progress.message)
