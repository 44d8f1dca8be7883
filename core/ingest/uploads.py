"""Uploaded files, which are reviewed before they are applied."""

from collections.abc import Sequence

from ..base.settings import store_path
from ..domain.batch import Batch
from ..sources.parsing.text import quoted
from ..store.merge import Report, save
from . import review as reviews
from .files import read_batches

Files = Sequence[tuple[str, bytes]]


def review(files: Files, dataset: str | None = None) -> reviews.Review:
    return reviews.review(store_path(), _read(files, dataset))


def apply(files: Files, dataset: str | None = None) -> Report:
    origin = ", ".join(quoted(name, 200) for name, _ in files)
    return save(store_path(), _read(files, dataset), origin=origin)


def _read(files: Files, dataset: str | None) -> list[Batch]:
    return [batch for name, content in files for batch in read_batches(content, name, dataset)]
