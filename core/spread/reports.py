"""An epidemic's daily counts of one measure, as the model takes them."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..base.errors import BadRequest, NoData
from ..base.i18n import Text, say
from ..base.settings import program
from ..domain.regions import country
from ..sources.parsing.countries import country_code
from ..store import Store, cached
from ..store.queries import sql
from .model import Array

MEASURES = ("cases", "deaths")


@dataclass(frozen=True, eq=False)
class Reports:
    epidemic: str
    measure: str
    source: str
    first: dt.date
    names: Mapping[str, Text]
    """By country code, in the order of the arrays' columns."""
    population: Array
    """NaN where unknown."""
    counts: Array
    """New counts by day and country; NaN on a day without a report."""

    @property
    def simulated(self) -> bool:
        return self.source == "simulation"

    @property
    def last(self) -> dt.date:
        return self.date(len(self.counts) - 1)

    @cached_property
    def new(self) -> Array:
        """`counts`, where a day without a report adds nothing."""
        return np.nan_to_num(self.counts)

    @cached_property
    def cumulative(self) -> Array:
        return self.new.cumsum(axis=0)

    @cached_property
    def spans(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Each country's first and last day with a report. With none, the first is the later."""
        days = np.arange(len(self.counts))[:, None]
        silent = np.isnan(self.counts)
        return np.where(silent, len(days), days).min(axis=0), np.where(silent, -1, days).max(axis=0)

    def date(self, day: int) -> dt.date:
        return self.first + dt.timedelta(int(day))

    def find(self, text: str) -> str:
        """The code of a country that is given by a code or a name."""
        for code in (text, country_code(text)):
            if code in self.names:
                return code
        raise BadRequest("spread.no_such_country", text=text, program=program())


@cached
def epidemics(store: Store) -> dict[str, str]:
    """The stored epidemics with their sources, the last imported first."""
    listed = store.query("select epidemic, source from epidemics order by import_id desc, epidemic")
    return dict(listed.rows())


def epidemic_name(epidemic: str) -> Text:
    known = epidemic in ("ecdc", "own", "simulation")
    return say(f"spread.epidemic.{epidemic}") if known else Text(epidemic, epidemic)


def country_name(code: str, brought: str = "") -> Text:
    row = country(code)
    return Text(row["en"], row["es"]) if row else Text(brought or code, brought or code)


@cached
def stored_reports(store: Store, measure: str = "cases", epidemic: str | None = None) -> Reports:
    """One measure of an epidemic; by default, of the one that was imported last."""
    known = epidemics(store)
    if not known:
        raise NoData("spread.no_data", program=program())
    epidemic = epidemic or next(iter(known))
    for text, choices in ((epidemic, known), (measure, MEASURES)):
        if text not in choices:
            raise BadRequest("error.choice", text=text, choices=", ".join(choices))
    places = store.query(sql("spread/countries"), epidemic=epidemic)
    rows = store.query(sql("spread/counts"), epidemic=epidemic, measure=measure)
    if rows.is_empty():
        raise NoData("spread.no_measure", measure=say(f"spread.of.{measure}"))
    first = rows.select(pl.min("date")).item()
    days = (rows["date"] - first).dt.total_days().to_numpy()
    columns = rows["country"].cast(pl.Enum(places["country"])).to_physical().to_numpy()
    counts = np.full((days.max() + 1, places.height), np.nan)
    counts[days, columns] = rows["count"].to_numpy()
    names = {code: country_name(code, name) for code, name, _ in places.rows()}
    population = places["population"].to_numpy()
    return Reports(epidemic, measure, known[epidemic], first, names, population, counts)
