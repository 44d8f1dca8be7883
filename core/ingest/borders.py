"""A borders file that is used for one fit, and not stored."""

from pathlib import Path

import polars as pl

from ..base.errors import BadRequest
from ..base.i18n import say
from .files import read_path

_NOT_BORDERS = ("file.unknown", "file.lacks", "file.no_rows")


def borders_file(path: Path) -> pl.DataFrame:
    """The pairs in a file of any format that `import` reads."""
    cause = say("spread.import.no_borders")
    try:
        if found := [batch.borders for batch in read_path(path) if batch.borders is not None]:
            return pl.concat(found)
    except BadRequest as error:
        inner = error.__cause__
        if isinstance(inner, BadRequest) and not inner.key.startswith(_NOT_BORDERS):
            cause = inner.text
    raise BadRequest("spread.import.bad_borders", name=path.name, cause=cause)
