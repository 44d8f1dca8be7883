from pathlib import Path

import click

from ...base.i18n import say
from ...domain.datasets import DATASETS
from ...ingest.snapshots.export import EXTRAS, snapshot_with_bulletins, write_snapshot
from ...ingest.snapshots.publish import configured_branch, configured_remote, publish
from ...store import open_store
from ..output import tell

dataset_option = click.option(
    "--dataset",
    "datasets",
    type=click.Choice([*DATASETS, *EXTRAS]),
    multiple=True,
    help="Only this dataset; can be repeated. Default: all.",
)


@click.group("snapshot")
def command() -> None:
    """Share the stored data as Parquet files with a manifest."""


@command.command("export")
@click.argument("folder", required=False, type=click.Path(path_type=Path))
@click.option("--output", type=click.Path(path_type=Path), help="The same as FOLDER.")
@dataset_option
def export(folder: Path | None, output: Path | None, datasets: tuple[str, ...]) -> None:
    """Write a snapshot to FOLDER (default: snapshot) or to a .zip file. `import` reads it back."""
    target = folder or output or Path("snapshot")
    write_snapshot(snapshot_with_bulletins(open_store(), datasets), target)
    tell(f"Wrote {target}")


@command.command("publish")
@click.option("--remote", help="A git URL or path. Default: MORTALITY_SNAPSHOT_REMOTE.")
@click.option("--branch", help="Default: MORTALITY_SNAPSHOT_BRANCH, or snapshots.")
@dataset_option
def push(remote: str | None, branch: str | None, datasets: tuple[str, ...]) -> None:
    """Commit a snapshot to a git remote, and push it."""
    branch = branch or configured_branch()
    pushed = publish(
        snapshot_with_bulletins(open_store(), datasets), remote or configured_remote(), branch
    )
    tell(say("snapshot.published" if pushed else "snapshot.same", branch=branch))
