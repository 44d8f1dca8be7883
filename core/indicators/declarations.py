"""The indicators, and the options that they take."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from ..base.arguments import one_of, whole_number, wrong_argument
from ..base.errors import BadRequest
from ..base.i18n import Text
from ..base.settings import DATA
from ..domain.periods import years_of

EXPOSURES = ("person-years", "end-week")
DEFAULT_REFERENCE = tuple(range(2010, 2020))
WINDOWS = range(1, 31)


@dataclass(frozen=True)
class Metric:
    """See the head of `data/indicators.toml` for the fields."""

    name: str
    label: Text
    unit: Text
    meaning: Text
    format: str
    query: str | None = None
    rates: str | None = None
    standardised: bool = False
    needs: tuple[str, ...] = ()
    neutral: float | None = None
    higher_is: str = "worse"
    lacking: Text | None = None
    periods: str = "summed"
    period_unit: Text | None = None
    period_meaning: Text | None = None

    @property
    def is_excess(self) -> bool:
        """Whether it measures deaths against their mean in a window of earlier years."""
        return "window" in self.needs

    @property
    def takes_last_week(self) -> bool:
        return self.periods == "last-week" or self.rates == "cumulative"

    @property
    def over_periods(self) -> "Metric":
        """The same, in words that do not speak of a week."""
        unit, meaning = self.period_unit or self.unit, self.period_meaning or self.meaning
        return replace(self, unit=unit, meaning=meaning)


@dataclass(frozen=True)
class Options:
    window: int = 5
    """How many earlier years the excess averages."""
    reference: tuple[int, ...] = ()
    """Fixed reference years, in place of the window or of 2010-2019."""
    age: int = 0
    exposure: str = "person-years"

    @property
    def before_pandemic(self) -> range:
        """What the excess averages where its window would touch 2020-2022."""
        return range(2020 - self.window, 2020)

    def averaged_years(self, year: int) -> Sequence[int]:
        """Those whose mean a year's excess is measured against; see `indicators/baseline.sql`."""
        after_pandemic = 2021 <= year <= 2022 + self.window
        usual = self.before_pandemic if after_pandemic else range(year - self.window, year)
        return self.reference or usual

    def __post_init__(self) -> None:
        window, age = whole_number("window", self.window), whole_number("age", self.age)
        if window not in WINDOWS:
            raise BadRequest("error.choice", text=window, choices=f"1-{WINDOWS[-1]}")
        if age < 0:
            raise wrong_argument("age", age, "age")
        exposure = one_of(self.exposure, EXPOSURES)
        vars(self).update(
            window=window, reference=years_of(self.reference), age=age, exposure=exposure
        )


DEFAULT_OPTIONS = Options()


@cache
def metrics() -> dict[str, Metric]:
    declared = tomllib.loads((DATA / "indicators.toml").read_text("utf-8"))
    for fields in declared.values():
        fields.update({k: Text(**v) for k, v in fields.items() if isinstance(v, dict)})
        fields["needs"] = tuple(fields.get("needs", ()))
    return {name: Metric(name, **fields) for name, fields in declared.items()}


def metric(name: str) -> Metric:
    return metrics()[one_of(name, metrics())]
