"""What the Maps page shows, as its controls have it, and the figures for that."""

import datetime as dt
from dataclasses import dataclass, replace

from core.charts.colours import Ladder
from core.charts.maps.scales import steady_scale
from core.domain.baselines import Method
from core.domain.columns import Rows
from core.domain.periods import Period
from core.domain.selection import Selection
from core.domain.spans import Dates, Span
from core.domain.weeks import Week
from core.findings.doubts import with_doubts
from core.indicators import Metric, Options, latest_week
from core.indicators.modelled import MODELLED
from core.present.captions import Caption
from pages.widgets import controls, filters, indicators, modelled_excess
from pages.widgets.bar import Bar
from pages.widgets.baseline_panel import Panel
from pages.widgets.page import Page
from pages.widgets.places import Places
from pages.widgets.spans import ChosenSpan

from .period import stepped_span


@dataclass(frozen=True)
class Choice:
    page: Page
    metric: Metric
    everywhere: Selection
    settings: indicators.Settings
    span: ChosenSpan
    places: Places
    small: str
    """`month` or `year` for a row of small maps, else empty."""

    @property
    def selection(self) -> Selection:
        return replace(self.everywhere, regions=self.places.only or None)

    def rows(self) -> tuple[Rows, Caption]:
        """One row a region, for the chosen period."""
        page, metric, week = self.page, self.metric, self.span.days.first_week
        if self.span.kind != "week":
            rows, caption = self._described(self.span.dates)
        elif isinstance(self.settings, Method):
            panel = Panel(page, self.selection)
            rows, caption = modelled_excess.week_rows(panel, metric, self.settings, week)
        else:
            one_week, when = Period.of_week(week), self.span.label
            rows = indicators.named_rows(page, metric, self.selection, one_week, self.settings)
            caption = indicators.describe(page, metric, self.selection, self.settings, rows, when)
        return with_doubts(rows, metric), self._placed(caption)

    def rows_per(self, dates: Dates) -> tuple[Rows, Caption]:
        rows, caption = self._described(dates)
        return with_doubts(rows, self.metric), self._placed(caption)

    def scale(self, days: Span, *, several: bool = False) -> Ladder:
        """That of all the dataset's regions, for a period of this length or for `several`."""
        options = self.settings if isinstance(self.settings, Options) else Options()
        weeks, last_week = max(1, round(sum(days.days_by_week()) / 7)), None
        if self.metric.rates == "cumulative" and not several:
            with_last_thursday = Week.of(days.end - dt.timedelta(days=3))
            last_week = min(with_last_thursday, self.page.dataset.last).week
        store = self.page.store
        return steady_scale(store, self.metric, self.everywhere, options, weeks, last_week)

    def _described(self, dates: Dates) -> tuple[Rows, Caption]:
        page, selection = self.page, self.selection
        return indicators.described_rows(page, self.metric, selection, dates, self.settings)

    def _placed(self, caption: Caption) -> Caption:
        """With the community's name, in place of a list or a count of its provinces."""
        return caption.of_place(self.places.name) if self.places.within else caption


def chosen(page: Page) -> Choice:
    """Draw the controls: what and when in the main row, and of whom and against what folded."""
    t, bar = page.t, Bar(page)
    with bar.always():
        metric = filters.indicator(page, default="baseline-excess-share")
    with bar.more():
        selection = filters.selection(page, regions=False, ages="age" not in metric.needs)
        options = filters.options(page, metric, selection)
    modelled = metric.name in MODELLED
    latest = latest_week(page.store, "deaths" if modelled else metric.name, selection, options)
    with bar.main():
        span = stepped_span(page, latest)
    settings: indicators.Settings = options
    with bar.more():
        if modelled:
            settings = modelled_excess.chosen_method(
                Panel(page, selection), span.days.last_week.year
            )
        labels = {per: t(f"maps.small.{per or 'none'}") for per in ("", "month", "year")}
        small = controls.select(t("maps.small.label"), "small", labels, width=125)
    week = str(span.days.first_week)
    places = Places(page, keep={"week": week} if span.kind == "week" else {})
    return Choice(page, metric, selection, settings, span, places, small)
