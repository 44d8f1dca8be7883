"""The control that chooses one span of days: a week, months, a season, or any two dates.

The view holds it as a code of `parse_span` under `span`. A week stays under `week`.
"""

import datetime as dt
from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from core.base.errors import BadRequest
from core.domain.span_codes import LISTED_KINDS, kind_of, listed_spans
from core.domain.spans import THROUGH, UP_TO_THE_LATEST, Dates, Span, parse_span
from core.domain.weeks import Week
from core.present.periods import span_name

from . import controls, view
from .page import Page

KINDS = ("week", *LISTED_KINDS, *UP_TO_THE_LATEST, "dates")


class ChosenSpan(NamedTuple):
    kind: str
    """One of `KINDS`. A `month` can be a run of months."""
    days: Span
    label: str
    """Its name, with its dates where the name does not give them."""

    @property
    def dates(self) -> Dates:
        """For `period_indicator` and `period_excess`. Raises if they are the wrong way round."""
        return Dates(*self.days)


def one_span(page: Page, latest: Week | None = None, opening: str = "") -> ChosenSpan:
    """The `latest` week is where the year so far and the last 52 weeks end.

    Until a span or a week is chosen, it gives the span with the code `opening`, or else that week.
    """
    data, latest = page.dataset, latest or page.dataset.last
    week = controls.parsed("week", Week.parse) or latest
    week = week if data.first <= week <= data.last else latest
    opening = "" if "week" in view.current() else opening
    if chosen := span_or_usual(page, "week", Span.of_weeks(week, week), latest, opening=opening):
        return chosen
    label = page.t("column.week")
    week = controls.week(page.t, label, data.first, data.last, latest)
    return ChosenSpan("week", Span.of_weeks(week, week), page.t(week.label))


def span_or_year_so_far(page: Page, latest: Week) -> ChosenSpan:
    """Any span longer than a week, and at first the year up to the `latest` week."""
    kind = "year-so-far"
    days = parse_span(kind, latest)
    return span_or_usual(page, kind, days, latest) or ChosenSpan(
        kind, days, span_name(page.t, kind, days)
    )


def span_or_usual(
    page: Page, usual: str, usual_days: Span, latest: Week, prefix: str = "", opening: str = ""
) -> ChosenSpan | None:
    """The span chosen, or None while the page's `usual` kind stands, whose controls it draws."""
    t, name = page.t, f"{prefix}span"
    held = Span.of_weeks(page.dataset.first, page.dataset.last)
    code = view.current().get(name, opening).strip().lower()
    try:
        days, kind = parse_span(code, latest), kind_of(code)
    except BadRequest:
        days, kind = usual_days, usual

    def same_time_as(other: str) -> str | None:
        """A change of kind stays near the days on show."""
        if other == "dates":
            return _code(days.overlap(held) or held)
        if other in LISTED_KINDS:
            listed = listed_spans(other, held)
            return next((c for c in listed if listed[c].start <= days.end), [*listed][-1])
        return None if other == usual and not opening else other

    others = (one for one in KINDS[1:] if one not in LISTED_KINDS or listed_spans(one, held))
    kinds = list(dict.fromkeys([usual, *others]))
    kind = kind if kind in kinds else "dates"
    labels = {one: t(f"period.kind.{one}") for one in kinds}
    _select(
        t("period.period"), f"{name} kind", name, labels, kind, same_time_as, 170, t("period.help")
    )
    if kind == usual:
        return None
    if kind == "dates" or (kind in LISTED_KINDS and not _listed(page, name, kind, days, held)):
        kind = "dates"
        _two_dates(page, name, days, held)
    return ChosenSpan(kind, days, span_name(t, kind, days))


def _listed(page: Page, name: str, kind: str, days: Span, held: Span) -> bool:
    """Draw the list of a kind's spans, or two lists for a run of months, if they hold the days."""
    t, listed = page.t, listed_spans(kind, held)
    first = next((code for code, span in listed.items() if span.start == days.start), None)
    last = next((code for code, span in listed.items() if span.end == days.end), None)
    if not first or not last or first > last:
        return False
    labels = {code: span_name(t, kind, span) for code, span in listed.items()}
    if kind != "month":
        width = 330 if kind in ("summer", "winter") else 160
        _select(t(f"period.kind.{kind}"), f"{name} {kind}", name, labels, first, str, width)
        return True

    def run_to(end: str) -> str:
        return first if end == first else f"{first}{THROUGH}{end}"

    later = {code: labels[code] for code in reversed(labels) if code >= first}
    with controls.together():
        _select(t("period.from_month"), f"{name} from", name, labels, first, str, 163)
        _select(t("period.to_month"), f"{name} to", name, later, last, run_to, 163)
    return True


def _two_dates(page: Page, name: str, days: Span, held: Span) -> None:
    # A year beyond the data each way, so that a date outside them gets a sentence.
    limits = (
        dt.date(min(held.start, *days).year - 1, 1, 1),
        dt.date(max(held.end, *days).year + 1, 12, 31),
    )

    def field(end: str) -> None:
        def encode(day: dt.date | None) -> str:
            return _code(days._replace(**{end: day}) if day else days)

        label, day = page.t(f"period.{end}"), getattr(days, end)
        tie = controls.bound(label, name, day, encode)
        controls.draw(st.date_input, label, day, *limits, format="DD/MM/YYYY", width=163, **tie)

    with controls.together():
        field("start")
        field("end")


def _select(
    label: str,
    key: str,
    name: str,
    options: dict[str, str],
    code: str,
    encode: Callable[[str], str | None],
    width: int,
    hint: str | None = None,
) -> None:
    """One of several lists that all write to `name`."""
    tie = controls.bound(f"{key} {label}", name, code, encode)
    controls.drop_down(label, options, code, width=width, help=hint, **tie)


def _code(days: Span) -> str:
    return f"{days.start}{THROUGH}{days.end}"
