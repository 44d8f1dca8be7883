"""The pieces of the front page."""

import html
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from core.base.table_files import TABLE_FORMATS, file_name
from core.charts.overview import Shown
from core.charts.sparkline import sparkline
from core.findings.early_signal import EarlySignal, early_signal
from core.findings.heat import heat_in_episodes
from core.findings.outlook import week_outlook
from core.findings.week_figures import WeekFigures
from core.present.heat import heat_in_episode_line
from core.present.outlook import outlook_line
from core.present.week import Card, Verdict, early_signal_line
from pages.widgets import downloads, show
from pages.widgets.page import Page, plain

_BADGES = {
    "far-above": ":orange[:material/keyboard_double_arrow_up:]",
    "above": ":orange[:material/arrow_upward:]",
    "within": ":blue[:material/check_circle:]",
    "below": ":blue[:material/arrow_downward:]",
}


def answer(verdict: Verdict, freshness: str) -> None:
    badge = _BADGES.get(verdict.grade or "", ":gray[:material/hourglass_top:]")
    if verdict.in_episode and verdict.grade in ("within", "below"):
        badge = ":orange[:material/notifications:]"
    with st.container(gap=None):
        st.title(f"{badge} {plain(verdict.headline)}", anchor=False)
        st.markdown(plain(verdict.sentence))
        st.caption(plain(f"{verdict.caution} {freshness}".strip()))
    show.warnings(verdict.warnings)


def remarks(page: Page, figures: WeekFigures) -> None:
    """What else bears on the week, a line each: the heat, an early signal and the outlook."""
    t, week = page.t, figures.week
    heat = heat_in_episodes(page.store, figures.selection, week, week)
    lines = [("orange", "thermostat", heat_in_episode_line(t, episode)) for episode in heat]
    if signal := early_signal(figures):
        colour = "orange" if isinstance(signal, EarlySignal) and signal.is_high else "gray"
        lines.append((colour, "sensors", early_signal_line(t, signal)))
    if line := outlook_line(t, week_outlook(figures)):
        lines.append(("violet", "more_horiz", line))
    marked = (f":{colour}[:material/{icon}:] {plain(line)}" for colour, icon, line in lines)
    st.markdown("  \n".join(marked))


def card(page: Page, content: Card, figures: WeekFigures) -> None:
    """A figure whose name links to the page that explains it."""
    links: dict[str, tuple[str, dict[str, str | None]]] = {
        "deaths": ("mortality", {"metric": "deaths"}),
        "excess": ("excess", {"excess": "cumulative"} | seasonal(figures)),
        "standardised-rate": ("mortality", {"metric": "standardised-rate"}),
        "life-expectancy": ("life_expectancy", {"life": None, "age": None}),
    }
    target, codes = links[content.name]
    with st.container(border=True, gap=None, height="stretch", key=f"linked-{content.name}"):
        page.link(target, content.label, **codes)
        picture = f'<img src="{sparkline(content.trend)}" alt="">' if content.trend else ""
        status = f"<br><i>{html.escape(content.status)}</i>" if content.status else ""
        st.html(
            f'<div class="card"><b>{html.escape(content.value)}</b>{picture}</div>'
            f"<small>{html.escape(content.note)}{status}</small>"
        )


def seasonal(figures: WeekFigures) -> dict[str, str | None]:
    """The choices under which another page shows the front page's expected deaths."""
    return dict.fromkeys(("baseline", "reference", "measure")) | {"year": str(figures.week.year)}


def panel(
    page: Page, build: Callable[[], Shown | None], key: str, target: str, **codes: str | None
) -> Shown | None:
    """A chart under a link to its page, or the reason why there is none."""
    with page.explaining():
        if shown := build():
            figure, _ = shown
            with st.container(gap="xxsmall", key=f"linked-{key}"):
                page.link(target, figure.caption.title, **codes)
                show.draw(
                    replace(figure, height=max(figure.height, 320) if key == "heat" else 320), key
                )
            return shown
    return None


def downloads_of(page: Page, shown: Shown | None, key: str) -> None:
    if shown:
        figure, rows = shown
        downloads.menu(page.t, key, figure, lambda: rows.drop("recent"))


def bulletin_menu(page: Page, figures: WeekFigures) -> None:
    """One click for the report of the week on show, and one for its figures."""
    t = page.t

    def build(ending: str) -> bytes:
        from core.bulletin import bulletin, html_file, workbook_file

        return (html_file if ending == "html" else workbook_file)(bulletin(t, figures))

    place = t(page.resolved(figures.selection).name)
    title = f"{t('bulletin.title', week=figures.week)} {place}"
    for ending, mime, icon in (
        ("html", "text/html", "description"),
        ("xlsx", TABLE_FORMATS["xlsx"].mime, "table"),
    ):
        downloads.button(
            t,
            t(f"bulletin.get_{ending}"),
            partial(build, ending),
            file_name(title, ending, simulated=page.store.simulated),
            mime,
            help=t(f"bulletin.get_{ending}_help"),
            icon=f":material/{icon}:",
        )
