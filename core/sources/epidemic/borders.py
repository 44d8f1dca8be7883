"""A table of land borders: `country,neighbour`, or GeoDataSource's layout."""

import polars as pl

from ...domain.batch import Batch
from ..parsing.countries import country_code
from ..parsing.table import Table

_ONE = ("country code", "country", "pais")
_OTHER = ("country border code", "neighbour", "neighbor", "vecino")


def recognises(table: Table) -> bool:
    # With `k` it is a download of the fitted matrix, which may be of a few countries only.
    return bool(table.find(*_ONE) and table.find(*_OTHER)) and "k" not in table.columns


def read_table(table: Table) -> Batch:
    """Each pair once. An island has a row with no neighbour, or none at all."""
    table.read_as(table.find(*_ONE), "country")
    table.read_as(table.find(*_OTHER), "neighbour")
    one, other = (
        table.decode(str(table.find(*names)), country_code, pl.String()).alias(names[0])
        for names in (_ONE, _OTHER)
    )
    pairs = {tuple(sorted(pair)) for pair in zip(one, other, strict=True) if all(pair)}
    rows = sorted(pair for pair in pairs if pair[0] != pair[1])
    schema = dict.fromkeys(("country", "neighbour"), pl.String)
    return Batch(table.origin, borders=pl.DataFrame(rows, schema, orient="row"))
