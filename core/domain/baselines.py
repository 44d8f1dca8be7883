"""The nine baselines and their settings. `core.baselines` has their formulas.

Their names and explanations are the phrases `baseline.NAME` in the locale files.
"""

from collections.abc import Callable
from dataclasses import dataclass

from ..base.arguments import one_of
from ..base.i18n import Text, say
from .periods import PANDEMIC, years_of

MEASURES = ("deaths", "rate")
USUAL_REFERENCE_YEARS = 5
"""How many earlier years most baselines read, as in Alonso, Durbán and D'Auria (2021)."""
SEASONAL_REFERENCE_YEARS = 10
"""The seasonal model reads more, because it learns its intervals from its own past errors."""
VIENNA_COVERAGE = 0.99
"""The coverage that Statistics Vienna gives its limits."""


def five_years_before(year: int) -> list[int]:
    return list(range(year - USUAL_REFERENCE_YEARS, year))


def _five_years_outside_pandemic(year: int) -> list[int]:
    """The five years before, or the five before the pandemic if those would touch it."""
    touches_pandemic = PANDEMIC[0] < year <= PANDEMIC[-1] + USUAL_REFERENCE_YEARS
    return five_years_before(PANDEMIC[0] if touches_pandemic else year)


def _ten_years_outside_pandemic(year: int) -> list[int]:
    earlier = range(year - SEASONAL_REFERENCE_YEARS - len(PANDEMIC), year)
    return [one for one in earlier if one not in PANDEMIC][-SEASONAL_REFERENCE_YEARS:]


@dataclass(frozen=True)
class Baseline:
    name: str
    usual_years: Callable[[int], list[int]] = _five_years_outside_pandemic
    """From a target year to its reference years, unless the user chooses others."""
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


BASELINES = {
    one.name: one
    for one in (
        Baseline(
            "seasonal", _ten_years_outside_pandemic, fewest_years=2, level=0.95, models_counts=True
        ),
        Baseline("week-average"),
        Baseline("week-trend", fewest_years=2),
        Baseline("week-quartile"),
        Baseline("year-average"),
        Baseline("summer-average"),
        Baseline("year-quartile"),
        Baseline("linear-trend", fewest_years=2),
        Baseline(
            "vienna",
            five_years_before,
            fewest_years=2,
            level=VIENNA_COVERAGE,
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
