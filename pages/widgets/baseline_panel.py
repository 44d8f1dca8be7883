"""The controls of an excess: whose deaths, which year, and against which baseline."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import streamlit as st

from core.baselines.summaries import observed_weeks
from core.charts.excess import SCHEMES
from core.domain.baselines import BASELINES, DEFAULT_METHOD, MEASURES, Method
from core.domain.columns import Rows, references_used
from core.domain.periods import format_numbers
from core.domain.selection import Selection
from core.domain.spans import Span
from core.domain.weeks import Week
from core.findings.excess import ageing_of_excess, faults_of_reference
from core.findings.incomplete import incomplete_regions
from core.present.baselines import ageing_warning, baseline_settings
from core.present.basis import incomplete_warning
from core.present.captions import Caption
from core.present.excess import reference_cautions

from . import controls, filters
from .page import Page, plain
from .spans import ChosenSpan, span_or_usual

SECOND = "b_"
"""The prefix of the second panel's choices in the view."""


@dataclass(frozen=True)
class Panel:
    page: Page
    selection: Selection
    prefix: str = ""

    @cached_property
    def weeks(self) -> list[Week]:
        return observed_weeks(self.page.store, self.selection)

    @property
    def who(self) -> str:
        return self.page.people(self.selection)

    def year(self) -> int:
        """The latest year, or in the second panel the one before."""
        years = sorted({week.year for week in self.weeks}, reverse=True)
        code = controls.select(
            self.page.t("excess.year"),
            f"{self.prefix}year",
            {str(year): str(year) for year in years},
            str(self._usual_year()),
            resets=[f"{self.prefix}{name}" for name in ("from", "to", "span")],
            help=self.page.t("excess.year_help"),
            width=120,
        )
        return int(code)

    def period(self) -> ChosenSpan:
        """Any span of days; at first, the run of all the weeks that the chosen year has."""
        t, weeks, prefix = self.page.t, self.weeks, self.prefix
        years = {str(week.year) for week in weeks}
        year = int(controls.chosen(f"{prefix}year", years, str(self._usual_year())))
        own = [week for week in weeks if week.year == year]
        ends = {"from": own[0], "to": own[-1]}
        shown = (controls.parsed(f"{prefix}{end}", Week.parse) or ends[end] for end in ends)
        if chosen := span_or_usual(self.page, "weeks", Span.of_weeks(*shown), weeks[-1], prefix):
            return chosen
        first, last = (
            controls.week(
                t,
                t(f"excess.{end}"),
                weeks[0],
                weeks[-1],
                default,
                f"{prefix}{end}",
                help=t("excess.period_help"),
            )
            for end, default in ends.items()
        )
        label = t("excess.period", first=first, last=last)
        return ChosenSpan("weeks", Span.of_weeks(first, last), label)

    def baseline(self) -> str:
        t = self.page.t
        labels = {name: t(baseline.label) for name, baseline in BASELINES.items()}
        hint = t("excess.baseline_help")
        name = f"{self.prefix}baseline"
        chosen = controls.select(t("column.baseline"), name, labels, help=hint, width=230)
        usual_years: dict[str, str | None] = {f"{self.prefix}reference": None}
        if chosen == DEFAULT_METHOD.name:
            mean = usual_years | {name: "week-average"}
            controls.shortcut(t("basis.to_mean"), t("basis.to_mean_help"), **mean)
        else:
            model = t(DEFAULT_METHOD.baseline.label)
            controls.shortcut(model, t("basis.to_model_help"), **usual_years | {name: None})
        return chosen

    def measure(self) -> str:
        t, regions = self.page.t, self.page.dataset.regions.values()
        if not any(one.with_population for region in regions for one in region.sexes.values()):
            return MEASURES[0]
        labels = {name: t(f"excess.measure_{name}") for name in MEASURES}
        hint = t("excess.measure_help")
        return controls.buttons(t("excess.measure"), f"{self.prefix}measure", labels, help=hint)

    def reference(self, baseline: str, year: int) -> tuple[int, ...]:
        """A range on a slider, or any set in a list: two ways to one choice."""
        t, years, name = self.page.t, self.page.dataset.years, f"{self.prefix}reference"
        usual = [one for one in BASELINES[baseline].usual_years(year) if one in years]
        hint = t("excess.usual_years", years=format_numbers(usual)) if usual else ""
        picked = filters.reference_years(self.page, hint, name)
        if len(years) > 1:
            shown = picked or usual or years
            label = t("excess.reference_range")
            whole, ends = (years[0], years[-1]), (shown[0], shown[-1])
            tie = controls.bound(label, name, ends, _as_range)
            hint = t("excess.reference_range_help")
            controls.draw(st.slider, label, *whole, ends, format="%d", help=hint, width=190, **tie)
        return picked

    def scheme(self) -> str:
        t = self.page.t
        labels = {name: t(f"excess.scheme.{name}") for name in SCHEMES}
        hint, name = t("excess.colours_help"), f"{self.prefix}colours"
        return controls.select(t("excess.colours"), name, labels, help=hint, width=190)

    def warn(self, years: Iterable[int], method: Method, *, named: bool = False) -> None:
        t = self.page.t
        faults = faults_of_reference(self.page.store, self.selection, years, method)
        for caution in reference_cautions(faults):
            words = f"{t(method.baseline.label)}. {t(caution)}" if named else t(caution)
            st.warning(plain(words), icon=":material/warning:")

    def describe(self, title: str, rows: Rows, when: str, method: Method) -> Caption:
        t, store = self.page.t, self.page.store
        shown = rows.drop_nulls("observed")
        caption = self.page.caption(
            self.selection, title, shown, when, baseline_settings(t, method, references_used(rows))
        )
        ageing = ageing_of_excess(store, self.selection, shown, method)
        caption = caption.with_warning(t, ageing_warning(ageing))
        if "situation" in rows.columns:  # each region's says so itself
            return caption
        incomplete = incomplete_regions(store, self.selection, rows)
        resolved = self.page.resolved(self.selection)
        return caption.with_warning(t, incomplete_warning(resolved, incomplete))

    def _usual_year(self) -> int:
        years = sorted({week.year for week in self.weeks})
        return years[-2:][0] if self.prefix else years[-1]


def _as_range(ends: tuple[int, int]) -> str:
    return format_numbers(range(ends[0], ends[1] + 1))
