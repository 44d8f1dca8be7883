"""Download menus. A file is built only when its button is clicked, on a thread with no session."""

from collections.abc import Callable
from functools import partial

import polars as pl
import streamlit as st

from core.base.i18n import Translator
from core.base.optional import lack_of
from core.base.table_files import TABLE_FORMATS, file_name, table_file
from core.charts.export import IMAGE_FORMATS, PIXELS, SIZES, image_file
from core.charts.figure import Figure
from core.present.captions import Caption

from .page import plain


def menu(
    t: Translator, key: str, subject: Figure | Caption, rows: Callable[[], pl.DataFrame]
) -> None:
    """The files of a table, or of a chart and its table. The menu is filled only when opened."""
    label, icon = t("download.menu"), ":material/download:"
    with st.popover(label, icon=icon, key=f"{key}-download", on_change="rerun") as popover:
        if not popover.open:
            st.space(240 if isinstance(subject, Figure) else 80)  # so that it opens where it fits
            return
        st.caption(t("download.table"))
        _tables(t, rows, subject.caption if isinstance(subject, Figure) else subject, key)
        if isinstance(subject, Figure):
            st.caption(t("download.chart"))
            _images(t, subject, key)


def _tables(t: Translator, rows: Callable[[], pl.DataFrame], caption: Caption, key: str) -> None:
    def build(kind: str) -> bytes:
        return table_file(rows(), kind, caption.lines)

    with st.container(horizontal=True, gap="xsmall"):
        for kind, (ending, mime) in TABLE_FORMATS.items():
            label = t(f"download.{kind}")
            _button(label, partial(build, kind), caption, ending, mime, f"{key}:{kind}")


def _images(t: Translator, figure: Figure, key: str) -> None:
    if lack := lack_of("images"):
        st.caption(plain(t(lack.text)))
        return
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
        height = st.number_input(t("download.height"), *limits, height, 100, key=f"{key}:height")
    with st.container(horizontal=True, gap="xsmall"):
        for kind, mime in IMAGE_FORMATS.items():
            build = partial(image_file, figure, kind, width, height)
            _button(kind.upper(), build, figure.caption, kind, mime, f"{key}:{kind}")


def _button(
    label: str, build: Callable[[], bytes], caption: Caption, ending: str, mime: str, key: str
) -> None:
    name = file_name(f"{caption.title} {caption.selection}", ending, simulated=caption.simulated)
    st.download_button(label, build, name, mime, key=key, on_click="ignore")
