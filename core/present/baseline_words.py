"""A baseline's settings in words, and what a reader should know before trusting its figures."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from ..base.i18n import Text, Translator, say
from ..baselines.history import WEEKS
from ..baselines.loading import history_of
from ..baselines.reference import reference_for, weeks_known
from ..domain.baselines import Method
from ..domain.columns import reference_years
from ..domain.periods import PANDEMIC, format_numbers
from ..domain.selection import Selection
from ..store import Store


def settings(t: Translator, method: Method, rows: pl.DataFrame) -> str:
    years = format_numbers(reference_years(rows["reference"])).replace(",", ", ")
    key = "excess.against_several" if rows["reference"].drop_nulls().n_unique() > 1 else None
    return t(key or "excess.against", baseline=method.baseline, years=years)


def cautions(
    store: Store, selection: Selection, years: Iterable[int], method: Method
) -> list[Text]:
    """Reference years that fall in the pandemic, that the data lack, or that have gaps."""
    history = history_of(store, selection)
    pandemic, absent, patchy = set(), set(), set()
    for year in years:
        reference = reference_for(history, year, method)
        candidates, used = np.array(reference.years), reference.used
        has_baseline = used.any(axis=1, keepdims=True)
        partial = weeks_known(history, history.deaths, reference.years) < WEEKS
        pandemic |= {*candidates[used.any(axis=0)].tolist()} & {*PANDEMIC}
        absent |= {*candidates[(has_baseline & ~used).any(axis=0)].tolist()}
        patchy |= {*candidates[(used & partial).any(axis=0)].tolist()}
    if method.name == "seasonal":  # it takes up to ten years, and its interval allows for fewer
        absent.clear()
    found = {"pandemic": pandemic, "absent": absent, "patchy": patchy}
    return [
        say(f"excess.caution.{name}", years=format_numbers(some))
        for name, some in found.items()
        if some
    ]
