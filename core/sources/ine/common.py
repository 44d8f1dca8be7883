"""What INE's formats have in common: its territories, and the way into a `Batch`."""

import polars as pl

from ...base.i18n import Text, say
from ...domain.batch import Batch
from ...domain.regions import community_code
from ..parsing.row_checks import checked_deaths, checked_population
from ..parsing.text import bare

NATION = "ES"
_NATION_NAMES = ("total nacional", "00 total nacional", "nacional", "total", "espana", "")


def territory(label: str) -> str | None:
    """A community's NUTS 2 code, or `NATION`."""
    return NATION if bare(label) in _NATION_NAMES else community_code(label)


def to_batch(rows: pl.DataFrame, origin: str, notes: list[Text]) -> Batch:
    """Rows with a `region`, sex, ages, time and count. Weekly deaths are INE's estimates.

    The nation is the sum of its communities and is left out beside them. Alone, it is a country.
    """
    national = rows["region"] == NATION
    alone = national.all()
    if alone:
        notes.append(say("file.note.nation_only"))
    rows = rows.filter(national if alone else ~national).with_columns(
        dataset=pl.lit("europe" if alone else "spain", pl.Categorical), estimated=True
    )
    if "deaths" in rows.columns:
        return Batch(origin, deaths=checked_deaths(rows, "ine", notes), notes=tuple(notes))
    return Batch(origin, population=checked_population(rows, "ine"), notes=tuple(notes))
