"""What INE's formats have in common: its territories, and the way into a `Batch`."""

import re

import polars as pl

from ...base.i18n import Text, say
from ...domain.batch import Batch
from ...domain.datasets import dataset_of
from ...domain.regions import community_code, province_code, says_community
from ..parsing.row_checks import checked_deaths, checked_population
from ..parsing.text import bare
from . import blanks

NATION, NON_RESIDENT = "ES", "abroad"
SMALLER_PLACES = re.compile(r"\b(provincias?|islas?|municipios?|capitales)\b")
PROVINCES = re.compile(r"((total )?nacional y |comunidades.* y )?provincias?( de residencia)?")
"""The name of a variable whose territories are provinces, with or without larger ones."""
_OF_PROVINCES, _OF_COMMUNITIES = dataset_of("province"), dataset_of("community")
_NATION_NAMES = ("total nacional", "00 total nacional", "nacional", "total", "espana", "")


def territory(label: str, *, provinces: bool = False) -> str | None:
    """A community's NUTS 2 code, `NATION` or `NON_RESIDENT`. Among `provinces`, one of those."""
    if provinces and not says_community(label) and (code := province_code(label)):
        return code
    if re.fullmatch(r"(\d+ )?no residentes?", bare(label)):
        return NON_RESIDENT
    return NATION if bare(label) in _NATION_NAMES else community_code(label)


def is_province(label: str) -> bool:
    """Whether it can only be a province. A bare `Madrid` could be the community."""
    return province_code(label) is not None and community_code(label) is None


def to_batch(
    rows: pl.DataFrame, origin: str, notes: list[Text], *, zeros_omitted: bool = False
) -> Batch:
    """Rows with a `region`, sex, ages, time and count. Weekly deaths are INE's estimates.

    The nation is left out beside its communities or provinces. Alone, it is a country.
    """
    if (rows["region"] == NON_RESIDENT).any():
        notes.append(say("ine.non_residents"))
        rows = rows.filter(pl.col("region") != NON_RESIDENT)
    if rows.is_empty():
        return Batch(origin, notes=tuple(notes))
    rows = _with_lone_provinces(rows)
    national = rows["region"] == NATION
    alone = national.all()
    if alone:
        notes.append(say("file.note.nation_only"))
    wanted = (pl.col("region") == NATION) == alone
    dataset = (
        pl.when(pl.col("region").is_in(list(_OF_PROVINCES.listed)))
        .then(pl.lit(_OF_PROVINCES.name, pl.Categorical))
        .otherwise(pl.lit("europe" if alone else _OF_COMMUNITIES.name, pl.Categorical))
    )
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


def _with_lone_provinces(rows: pl.DataFrame) -> pl.DataFrame:
    """A table of both levels may list a community of one province only once."""
    named = set(rows["region"].unique())
    if named.isdisjoint(_OF_PROVINCES.listed):
        return rows
    copies = [
        rows.filter(region=community).with_columns(region=pl.lit(province, pl.Categorical))
        for community, (province, *others) in _OF_PROVINCES.parts.items()
        if community in named and province not in named and not others
    ]
    return pl.concat([rows, *copies], rechunk=False)
