"""The latest week of a dataset that is published sooner than the one on show, such as MoMo."""

from contextlib import suppress
from dataclasses import replace
from typing import Literal, NamedTuple

import polars as pl

from ..alerts import for_download
from ..base.errors import NoData
from ..domain.ages import Band, finest, tiles
from ..domain.weeks import Week
from ..query.catalog import datasets
from ..query.resolution import resolve
from .data_age import last_week
from .week_figures import WeekFigures


class EarlySignal(NamedTuple):
    week: Week
    finding: Literal["far-above", "above", "within", "low", "alone"]
    """A count under the expected is only `low`, because the week's last days are still short. It is
    `alone` if it has no baseline."""
    deaths: float
    expected: float | None
    rows: pl.DataFrame
    """The week's figures, unrounded."""

    @property
    def is_high(self) -> bool:
        return self.finding in ("far-above", "above")


class OtherAges(NamedTuple):
    """The other dataset has a later week, but its age groups cannot make up the selection's."""

    week: Week
    bands: tuple[Band, ...]


def early_signal(figures: WeekFigures) -> EarlySignal | OtherAges | None:
    """None unless the week on show is the latest, and the other dataset has a later one."""
    store, selection = figures.store, figures.selection
    resolved = resolve(store, selection)
    other = datasets(store).get(resolved.dataset.declared.early_signal or "")
    if other is None or other.last <= figures.week or figures.week < last_week(store, selection):
        return None
    if other.bands and not tiles(other.bands, selection.ages):
        return OtherAges(other.last, finest(other.bands))
    # Each region is named, or the few that a partial file brought could pass for all.
    codes = tuple(region.code for region in resolved.regions)
    if not other.regions.keys() >= set(codes):
        return None
    same = replace(selection, dataset=other.name, regions=codes)
    with suppress(NoData):  # the other dataset lacks this sex or these ages
        if (week := last_week(store, same)) > figures.week:
            return _signal(WeekFigures(store, same, week))
    return None


def _signal(figures: WeekFigures) -> EarlySignal:
    counted, dataset = figures.deaths().tail(1), pl.lit(figures.selection.dataset).alias("dataset")
    deaths = counted["value"].item()
    with suppress(NoData):  # its history is too short for a baseline
        graded = figures.graded().tail(1)
        if grade := graded["grade"].item():
            expected, rows = graded["expected"].item(), for_download(graded.drop("recent"))
            if grade not in ("far-above", "above"):
                grade = "low" if deaths < expected else "within"
            return EarlySignal(figures.week, grade, deaths, expected, rows.with_columns(dataset))
    return EarlySignal(figures.week, "alone", deaths, None, counted.with_columns(dataset))
