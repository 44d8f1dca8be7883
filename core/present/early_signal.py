"""The latest week of a prompter dataset, as one line under a front page's verdict."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from ..alerts import for_download
from ..base.errors import NoData
from ..base.i18n import Translator
from ..domain.ages import finest, tiles
from ..query.catalog import datasets
from ..query.resolution import resolve
from .week_figures import WeekFigures, last_week


class Signal(NamedTuple):
    line: str
    rows: pl.DataFrame | None = None
    """The week's figures, unrounded."""
    high: bool = False


def early_signal(t: Translator, figures: WeekFigures) -> Signal | None:
    """None unless the week on show is the latest, and the other dataset has a later one."""
    store, selection = figures.store, figures.selection
    resolved = resolve(store, selection)
    other = datasets(store).get(resolved.dataset.declared.early_signal or "")
    if other is None or other.last <= figures.week or figures.week < last_week(store, selection):
        return None
    if other.bands and not tiles(other.bands, selection.ages):
        bands = [str(band) for band in finest(other.bands)]
        return Signal(t("early_signal.other_ages", week=other.last, bands=bands))
    # Each region is named, or the few that a partial file brought could pass for all.
    codes = tuple(region.code for region in resolved.regions)
    if not other.regions.keys() >= set(codes):
        return None
    same = replace(selection, dataset=other.name, regions=codes)
    with suppress(NoData):
        if (week := last_week(store, same)) > figures.week:
            return _signal(t, WeekFigures(store, same, week))
    return None


def _signal(t: Translator, figures: WeekFigures) -> Signal:
    """The last days are short, so only a high count is a finding."""
    rows = figures.deaths().tail(1)
    deaths, expected, kind = rows["value"].item(), None, "alone"
    with suppress(NoData):
        graded = figures.graded().tail(1)
        if grade := graded["grade"].item():
            rows, expected = for_download(graded.drop("recent")), graded["expected"].item()
            kind = grade if "above" in grade else "low" if deaths < expected else "within"
    finding = t(f"early_signal.{kind}", deaths=deaths, expected=expected)
    line = t("early_signal.line", week=figures.week, day=figures.week.sunday, finding=finding)
    rows = rows.with_columns(dataset=pl.lit(figures.selection.dataset))
    return Signal(line, rows, high="above" in kind)
