"""A table of land borders: `country,neighbour`, or GeoDataSource's layout."""

from pathlib import Path

import polars as pl

from ..errors import MonitorError
from ..i18n import say
from .batch import Batch
from .countries import country_code
from .table import Table

_ONE = ("country code", "country", "pais")
_OTHER = ("country border code", "neighbour", "neighbor", "vecino")
_NOT_BORDERS = ("file.unknown", "file.lacks", "file.no_rows")


def recognises(table: Table) -> bool:
    # With `k` it is a download of the fitted matrix, which may be of a few countries only.
    return bool(table.find(*_ONE) and table.find(*_OTHER)) and "k" not in table.columns


def read_table(table: Table) -> Batch:
    """Each pair once. An island has a row with no neighbour, or none at all."""
    one, other = (
        table.decode(str(table.find(*names)), country_code, pl.String()).alias(names[0])
        for names in (_ONE, _OTHER)
    )
    pairs = {tuple(sorted(pair)) for pair in zip(one, other, strict=True) if all(pair)}
    rows = sorted(pair for pair in pairs if pair[0] != pair[1])
    schema = dict.fromkeys(("country", "neighbour"), pl.String)
    return Batch(table.origin, borders=pl.DataFrame(rows, schema, orient="row"))


def borders_file(path: Path) -> pl.DataFrame:
    """The pairs in a file of any format that `import` reads."""
    from ..importing import read_path

    cause = say("spread.import.no_borders")
    try:
        if found := [batch.borders for batch in read_path(path) if batch.borders is not None]:
            return pl.concat(found)
    except MonitorError as error:
        inner = error.__cause__
        if isinstance(inner, MonitorError) and not inner.key.startswith(_NOT_BORDERS):
            cause = inner.text
    raise MonitorError("spread.import.bad_borders", name=path.name, cause=cause)
