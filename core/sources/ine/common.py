"""What INE's formats have in common: its territories, and the way into a `Batch`."""

import re

import polars as pl

from ...base.i18n import Text, say
from ...domain.batch import Batch
from ...domain.regions import community_code
from ..parsing.row_checks import checked_deaths, checked_population
from ..parsing.text import bare
from . import blanks

NATION, NON_RESIDENT = "ES", "abroad"
SMALLER_PLACES = re.compile(r"\b(provincias?|islas?|municipios?|capitales)\b")
_NATION_NAMES = ("total nacional", "00 total nacional", "nacional", "total", "espana", "")


def territory(label: str) -> str | None:
    """A community's NUTS 2 code, `NATION` or `NON_RESIDENT`."""
    if re.fullmatch(r"(\d+ )?no residentes?", bare(label)):
        return NON_RESIDENT
    return NATION if bare(label) in _NATION_NAMES else community_code(label)


def to_batch(
    rows: pl.DataFrame, origin: str, notes: list[Text], *, zeros_omitted: bool = False
) -> Batch:
    """Rows with a `region`, sex, ages, time and count. Weekly deaths are INE's estimates.

    The nation is left out beside its communities. Alone, it is a country.
    """
    if (rows["region"] == NON_RESIDENT).any():
        notes.append(say("ine.non_residents"))
        rows = rows.filter(pl.col("region") != NON_RESIDENT)
    if rows.is_empty():
        return Batch(origin, notes=tuple(notes))
    national = rows["region"] == NATION
    alone = national.all()
    if alone:
        notes.append(say("file.note.nation_only"))
    wanted = (pl.col("region") == NATION) == alone
    dataset = pl.lit("europe" if alone else "spain", pl.Categorical)
    if "population" in rows.columns:
        population = checked_population(rows.filter(wanted).with_columns(dataset=dataset), "ine")
        return Batch(origin, population=population, notes=tuple(notes))
    # With the nation's rows, which have every age that the table has.
    zeros = blanks.zeros(rows, omitted=zeros_omitted).filter(wanted)
    if zeros.height:
        notes.append(say("ine.blank_zeros", count=zeros.height))
    rows = pl.concat([rows.filter(wanted), zeros], how="diagonal")
    rows = rows.with_columns(dataset=dataset, estimated=True)
    return Batch(origin, deaths=checked_deaths(rows, "ine", notes), notes=tuple(notes))
