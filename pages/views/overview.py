"""The pieces of the front page."""

import html
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from core.base.table_files import TABLE_FORMATS, file_name
from core.charts import overview as charts
from core.charts.figure import Figure
from core.charts.maps import PICK
from core.charts.overview import Shown
from core.charts.sparkline import sparkline
from core.findings.admissions import admissions_beside
from core.findings.early_signal import EarlySignal, early_signal
from core.findings.heat import heat_in_episodes
from core.findings.outlook import week_outlook
from core.findings.week_figures import WeekFigures
from core.present.admissions import admissions_sentence
from core.present.basis import basis_warnings
from core.present.heat import heat_in_episode_line
from core.present.outlook import outlook_line
from core.present.situation import Verdict
from core.present.week import Card, early_signal_line
from pages.widgets import downloads, show
from pages.widgets.interactive_map import choose_or_go_back
from pages.widgets.page import Page, plain
from pages.widgets.situation import headline


def answer(page: Page, verdict: Verdict, figures: WeekFigures, freshness: str) -> None:
    with st.container(gap=None):
        st.title(headline(verdict), anchor=False)
        st.markdown(plain(verdict.sentences))
        st.caption(plain(f"{verdict.caution} {freshness}".strip()))
    show.warnings(map(page.t, basis_warnings(figures.basis())))


def admissions(page: Page, figures: WeekFigures) -> Shown | None:
    """The small chart of hospital admissions and its sentence, if there are any to show."""
    t, beside, shown = page.t, admissions_beside(figures), charts.admissions(page.t, figures)
    with st.container(gap="xxsmall", key="linked-admissions"):  # one slot, shown or not
        if beside and shown:
            caption = shown[0].caption
            page.link("tables", caption.title, table="admissions")
            show.draw(shown[0], "admissions")
            notes = f"{caption.selection}. {caption.source}"
            st.markdown(f"{plain(admissions_sentence(t, beside))} :small[{plain(notes)}]")
    return shown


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
                if key == "map":
                    _choosing_map(page, replace(figure, height=400))
                else:
                    height = max(figure.height, 320) if key == "heat" else 320
                    show.draw(replace(figure, height=height), key)
            return shown
    return None


def _choosing_map(page: Page, figure: Figure) -> None:
    """A click on a region makes it the place, and a click on the place goes back to the whole."""
    # Each click brings a new chart, since the old one would not report the same click twice.
    clicks = st.session_state.get("place clicks", 0)
    key = f"map {clicks}"

    def choose() -> None:
        st.session_state["place clicks"] = clicks + 1
        for area in st.session_state[key].selection.get(PICK) or []:
            choose_or_go_back(area.get("region"))

    show.draw(figure, key, on_select=choose, selection_mode=PICK)
    st.caption(page.t("place.click"))


def downloads_of(page: Page, shown: Shown | None, key: str, label: str = "") -> None:
    if shown:
        figure, rows = shown
        downloads.menu(page.t, key, figure, lambda: rows.drop("recent", strict=False), label)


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
