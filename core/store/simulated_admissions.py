"""Made-up hospital admissions, which follow the simulation's winters and its influenza."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..domain.admissions import OLDEST
from ..domain.batch import ADMISSIONS
from ..domain.weeks import Week

FIRST_WEEK = Week(2021, 40)
"""Where Spain's real series begins."""


def weekly_admissions(
    weeks: pl.DataFrame, influenza: NDArray[np.float64], seed: int
) -> pl.DataFrame:
    """The rate at 65+ and each pathogen's positivity in a `calendar` of weeks.

    `influenza` is the share by which it raises each week's mortality.
    """
    winter = (1 + np.cos(2 * np.pi * weeks["week"].to_numpy() / 52)) / 2
    noise = np.random.default_rng([seed, 3]).normal(1, 0.04, weeks.height)
    series = {
        ("rate", "", OLDEST): (28 + 25 * winter + 330 * influenza) * noise,
        ("positivity", "influenza", "all"): np.minimum(1 + 250 * influenza, 60),
        ("positivity", "rsv", "all"): 1 + 16 * winter**4,
        ("positivity", "sars-cov-2", "all"): 14 - 11 * winter,
    }
    return pl.concat(
        weeks.select(
            indicator=pl.lit(indicator),
            pathogen=pl.lit(pathogen),
            ages=pl.lit(ages),
            year="year",
            week="week",
            value=pl.Series(values).round(1),
            source=pl.lit("simulation"),
        ).cast(ADMISSIONS)
        for (indicator, pathogen, ages), values in series.items()
    )
