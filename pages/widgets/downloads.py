"""Download menus. A file is built only when its button is clicked, on a thread with no session."""

from collections.abc import Callable
from functools import partial

import polars as pl
import streamlit as st

from core.about import About
from core.charts.export import IMAGE_FORMATS, PIXELS, SIZES, image_file
from core.charts.figure import Figure
from core.downloads import TABLE_FORMATS, file_name, table_file
from core.i18n import Translator


def table_downloads(
    t: Translator, rows: Callable[[], pl.DataFrame], about: About, key: str
) -> None:
    def build(kind: str) -> bytes:
        return table_file(rows(), kind, about.lines)

    def buttons() -> None:
        for kind, (ending, mime) in TABLE_FORMATS.items():
            label = t(f"download.{kind}")
            _button(label, partial(build, kind), about, ending, mime, f"{key}:{kind}")

    _menu(t("download.table"), "download", f"{key}-data", buttons)


def chart_downloads(t: Translator, figure: Figure, key: str) -> None:
    def buttons() -> None:
        sizes = {name: f"{t(f'size.{name}')} ({w} × {h})" for name, (w, h) in SIZES.items()}
        sizes["custom"] = t("size.custom")
        size = st.selectbox(
            t("download.size"),
            list(sizes),
            format_func=sizes.__getitem__,
            key=f"{key}:size:{t.language}",
        )
        width, height = SIZES.get(size, SIZES["screen"])
        if size == "custom":
            limits = PIXELS[0], PIXELS[-1]
            width = st.number_input(t("download.width"), *limits, width, 100, key=f"{key}:width")
            height = st.number_input(
                t("download.height"), *limits, height, 100, key=f"{key}:height"
            )
        with st.container(horizontal=True, gap="xsmall"):
            for kind, mime in IMAGE_FORMATS.items():
                build = partial(image_file, figure, kind, width, height)
                _button(kind.upper(), build, figure.about, kind, mime, f"{key}:{kind}")

    _menu(t("download.chart"), "image", f"{key}-image", buttons)


def _menu(label: str, icon: str, key: str, fill: Callable[[], None]) -> None:
    """A menu that is filled only when opened, and without running the page again."""

    @st.fragment
    def menu() -> None:
        with st.popover(label, icon=f":material/{icon}:", key=key, on_change="rerun") as opened:
            if opened.open:
                fill()

    with st.container(width="content"):
        menu()


def _button(
    label: str, build: Callable[[], bytes], about: About, ending: str, mime: str, key: str
) -> None:
    name = file_name(f"{about.title} {about.selection}", ending, simulated=about.simulated)
    st.download_button(
        label,
        build,
        name,
        mime,
        key=key,
        on_click="ignore",
        width="stretch" if ending not in IMAGE_FORMATS else "content",
    )
