"""The nine baselines behind one interface. Their words are `baseline.NAME` in the locale files."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..base.arguments import one_of
from ..base.i18n import Text, say
from ..domain.periods import years_of
from . import seasonal, simple
from .history import PANDEMIC, PER, WEEKS, Expectation, Floats, History, Reference, with_week_53
from .vienna import method as vienna
from .vienna import stored_weeks

MEASURES = ("deaths", "rate")
USUAL_WINDOW = 5
SEASONAL_WINDOW = 10

Predict = Callable[[History, Mapping[int, Reference], str], list[Expectation]]
"""From a history, each target year's reference and the measure, to each year's expected deaths."""


def _five_before(year: int) -> list[int]:
    """The five years before, or those before the pandemic if they would touch it."""
    end = PANDEMIC[0] if PANDEMIC[0] < year <= PANDEMIC[-1] + USUAL_WINDOW else year
    return list(range(end - USUAL_WINDOW, end))


def _ten_ordinary_before(year: int) -> list[int]:
    earlier = range(year - SEASONAL_WINDOW - len(PANDEMIC), year)
    return [one for one in earlier if one not in PANDEMIC][-SEASONAL_WINDOW:]


@dataclass(frozen=True)
class Baseline:
    name: str
    predict: Predict
    usual_years: Callable[[int], list[int]] = _five_before
    fewest_years: int = 1
    level: float | None = None
    """The coverage that its limits claim, if it has any."""
    models_counts: bool = False
    """Whether it predicts deaths whatever the measure, and so finds a rate by dividing."""
    whole_years: bool = False
    """Whether it needs every week of a reference year, and smooths consecutive years together."""

    @property
    def label(self) -> Text:
        return say(f"baseline.{self.name}.label")

    @property
    def meaning(self) -> Text:
        return say(f"baseline.{self.name}.meaning")


def _simple(
    formula: Callable[[simple.Sample], Floats],
    history: History,
    references: Mapping[int, Reference],
    measure: str,
) -> list[Expectation]:
    values, expectations = history.values(measure), []
    for year, reference in references.items():
        known = history.take(values, reference.years)[..., :WEEKS]
        sample = simple.Sample(
            values=np.where(reference.used[..., None], known, np.nan),
            years_from_target=np.array(reference.years, dtype=float) - year,
            target_has=np.isfinite(history.take(values, [year])[:, 0, :WEEKS]),
            southern=history.southern,
        )
        expected = with_week_53(formula(sample)[:, 0] * np.ones(WEEKS))
        if measure == "rate":
            expected *= history.take(history.person_years, [year])[:, 0] / PER
        expectations.append(Expectation.plain(expected, np.full(len(values), measure == "rate")))
    return expectations


def _seasonal(history: History, references: Mapping[int, Reference], _: str) -> list[Expectation]:
    return [seasonal.seasonal(history, year, reference) for year, reference in references.items()]


BASELINES = {
    one.name: one
    for one in (
        Baseline(
            "seasonal",
            _seasonal,
            _ten_ordinary_before,
            fewest_years=seasonal.FEWEST_YEARS,
            level=0.95,
            models_counts=True,
        ),
        Baseline("week-average", partial(_simple, simple.week_average)),
        Baseline("week-trend", partial(_simple, simple.week_trend), fewest_years=2),
        Baseline("week-quartile", partial(_simple, simple.week_quartile)),
        Baseline("year-average", partial(_simple, simple.year_average)),
        Baseline("summer-average", partial(_simple, simple.summer_average)),
        Baseline("year-quartile", partial(_simple, simple.year_quartile)),
        Baseline("linear-trend", partial(_simple, simple.linear_trend), fewest_years=2),
        Baseline(
            "vienna",
            stored_weeks.vienna,
            vienna.usual_years,
            fewest_years=2,
            level=vienna.LEVEL,
            models_counts=True,
            whole_years=True,
        ),
    )
}


@dataclass(frozen=True)
class Method:
    """A baseline with its settings."""

    name: str = "seasonal"
    reference: tuple[int, ...] = ()
    """Any set of years. Empty means the baseline's usual ones."""
    measure: str = "deaths"

    def __post_init__(self) -> None:
        vars(self).update(
            name=one_of(self.name, BASELINES),
            reference=years_of(self.reference),
            measure=one_of(self.measure, MEASURES),
        )

    @property
    def baseline(self) -> Baseline:
        return BASELINES[self.name]


DEFAULT_METHOD = Method()
