"""The expected deaths of a life table's age groups, in each run of 52 weeks.

`seasonal` predicts each group, and the groups are then scaled to its prediction for all those ages
together. They serve the life table only: a group's excess in deaths is that of its own selection.
"""

import numpy as np
import polars as pl
from numpy.lib.stride_tricks import sliding_window_view

from ..baselines.comparison import Comparison
from ..baselines.history import Floats, divide
from ..baselines.uncertainty import Distribution, running_level_variance, running_transient_variance
from ..domain.columns import reference_column
from ..indicators.life_table import WINDOW
from ..query.age_groups import Groups


def expected_in_windows(groups: Groups, by_group: Comparison, total: Comparison) -> pl.DataFrame:
    """`year, week, age, expected` for each group in the 52 weeks that end with each week.

    `by_group` has the groups in place of regions, and `total` the same weeks of all their ages.
    `level_error` is the relative error of that total beyond chance, and `reference` its years.
    """
    expected, observed = _window_sums(by_group.expected), _window_sums(by_group.observed)
    to_the_total = divide(_window_sums(total.expected), expected.sum(axis=0))
    # Deaths of unknown age are in the total alone. They would otherwise count as longer life.
    share_with_an_age = divide(observed.sum(axis=0), _window_sums(total.observed))
    scaled = expected * to_the_total * share_with_an_age

    last_weeks = total[WINDOW - 1 :]
    references = _windows(total.reference)[0]
    windows = pl.DataFrame(
        {
            "year": last_weeks.year[0],
            "week": last_weeks.week[0],
            "level_error": _relative_error(total)[0],
            "reference": reference_column(tuple(dict.fromkeys(run)) for run in references),
        },
        nan_to_null=True,
    )
    ages = pl.DataFrame({"age": [group.age_from for group in groups]})
    rows = ages.join(windows, how="cross", maintain_order="left_right")
    return rows.with_columns(expected=pl.Series(scaled.ravel(), nan_to_null=True))


def _relative_error(total: Comparison) -> Floats:
    """The standard deviation of each window's deaths beyond Poisson's, over their expectation."""
    expected = _window_sums(total.expected)
    transient = running_transient_variance(_windows(total.transient_sd))
    level = running_level_variance(_windows(total.level_sd), _windows(total.reference))
    variance = Distribution.of(expected, transient[..., -1], level[..., -1]).deviation ** 2
    return divide(np.sqrt(variance - expected), expected)


def _windows(weeks: Floats) -> Floats:
    """From series x week to series x window x the window's 52 weeks."""
    return sliding_window_view(weeks, WINDOW, axis=-1)


def _window_sums(weeks: Floats) -> Floats:
    return np.asarray(_windows(weeks).sum(axis=-1))
