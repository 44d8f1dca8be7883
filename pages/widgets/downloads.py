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

    with st.popover(t("download.table"), icon=":material/download:", key=f"{key}-data"):
        for kind, (ending, mime) in TABLE_FORMATS.items():
            _button(
                t(f"download.{kind}"), partial(build, kind), about, ending, mime, f"{key}:{kind}"
            )


@st.fragment
def chart_downloads(t: Translator, figure: Figure, key: str) -> None:
    with st.popover(t("download.chart"), icon=":material/image:", key=f"{key}-image"):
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
