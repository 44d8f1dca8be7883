"""The tables of a snapshot, and their columns."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import polars as pl

from ...base.i18n import LANGUAGES
from ...domain.batch import ADMISSIONS, DEATHS, POPULATION, TEMPERATURES
from ...domain.datasets import DATASETS
from ...store.side_series import ADMISSION_SERIES

_TEXT, _NUMBER, _DATE = pl.String(), pl.Float64(), pl.Date()
_WHEN = {"imported_at": pl.Datetime("us"), "kind": _TEXT}
ORIGINS = {"feed": pl.Categorical(), "layer": pl.Int16()}
"""The columns of the counts that the first version lacks."""


class Table(NamedTuple):
    columns: Mapping[str, pl.DataType]
    may_be_null: tuple[str, ...] = ()


COUNTS = {"deaths": Table(DEATHS | ORIGINS), "population": Table(POPULATION | ORIGINS)}
"""One file for each dataset."""
SHARED = {
    "revisions": Table(
        _WHEN
        | dict.fromkeys(("measure", "dataset", "region", "sex"), pl.Categorical())
        | dict.fromkeys(("age_from", "age_to", "year", "week"), pl.Int16())
        | {"date": _DATE, "former": _NUMBER, "revised": _NUMBER, "former_source": pl.Categorical()},
        may_be_null=("year", "week", "date", "revised"),
    ),
    "epidemics": Table(
        dict.fromkeys(("epidemic", "country"), _TEXT)
        | {"date": _DATE, "name": _TEXT}
        | dict.fromkeys(("cases", "deaths", "population"), _NUMBER)
        | {"source": _TEXT, "edition": _DATE},
        may_be_null=("date", "cases", "deaths", "population", "edition"),
    ),
    "epidemic_revisions": Table(
        _WHEN
        | dict.fromkeys(("epidemic", "country", "measure"), _TEXT)
        | {"date": _DATE, "former": _NUMBER, "revised": _NUMBER}
    ),
    "borders": Table(dict.fromkeys(("country", "neighbour"), _TEXT)),
    "temperatures": Table(TEMPERATURES),
    "temperature_revisions": Table(
        _WHEN
        | {"area": _TEXT, "date": _DATE, "former": _NUMBER, "revised": _NUMBER}
        | {"former_source": _TEXT},
        may_be_null=("revised",),
    ),
    "admissions": Table(ADMISSIONS),
    "admission_revisions": Table(
        _WHEN
        | {name: ADMISSIONS[name] for name in ADMISSION_SERIES.key}
        | {"former": _NUMBER, "revised": _NUMBER, "former_source": _TEXT}
    ),
}
"""One file each, written by the query of that name in `sql/snapshots/`."""

_DATASET = "|".join(DATASETS)
FILE = re.compile(rf"(?:({_DATASET})-(deaths|population)|({'|'.join(SHARED)}))\.parquet")
BULLETIN = re.compile(rf"bulletin-({'|'.join(LANGUAGES)})\.html")
REPORT = re.compile(
    rf"alerts(-({_DATASET}))?\.atom|situation(-({_DATASET}))?\.csv|{BULLETIN.pattern}"
)
"""The files that are for people and feed readers. The manifest does not list them."""
