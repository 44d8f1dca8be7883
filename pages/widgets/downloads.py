"""Download menus. A file is built only when its button is clicked, on a thread with no session."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from typing import Any

import streamlit as st

from core.base import visitors
from core.base.errors import Failure, MonitorError
from core.base.i18n import Translator
from core.base.optional import lack_of
from core.base.table_files import TABLE_FORMATS, Pieces, Table, file_name, table_file
from core.charts.converter import converting_apart
from core.charts.export import IMAGE_FORMATS, PIXELS, SIZES, image_file
from core.charts.figure import Figure
from core.domain.columns import Rows, public_table
from core.present.captions import Caption
from pages.hosting import built_files, turns
from pages.hosting.owner_gate import is_owner
from pages.hosting.server_details import explanation

from .page import plain

_LIGHT_ROWS = 5_000
_LIGHT_PIXELS = 4_000_000


def menu(
    t: Translator, key: str, subject: Figure | Caption, rows: Callable[[], Rows], label: str = ""
) -> None:
    """The files of a table, or of a chart and its table. The menu is filled only when opened."""
    label, icon = label or t("download.menu"), ":material/download:"
    with st.popover(label, icon=icon, key=f"{key}-download", on_change="rerun") as popover:
        if not popover.open:
            st.space(240 if isinstance(subject, Figure) else 80)  # so that it opens where it fits
            return
        st.caption(t("download.table"))
        caption = subject.caption if isinstance(subject, Figure) else subject
        _tables(t, rows if isinstance(rows, Pieces) else public_table(rows()), caption, key)
        if isinstance(subject, Figure):
            st.caption(t("download.chart"))
            _images(t, subject, key)
        if not is_owner() and turns.update_is_running():
            st.caption(t("visitors.updating"))


def button(
    t: Translator,
    label: str,
    build: Callable[[], bytes],
    name: str,
    mime: str,
    *,
    refusal: MonitorError | None = None,
    heavy: bool = True,
    alone: bool = False,
    **looks: Any,
) -> None:
    """A download button. A `heavy` file waits for its turn; for `alone`, see `turns.file_turn`.

    The `refusal` holds for visitors only. The button is then off, and the server refuses as well.
    """
    owner = is_owner()
    refusal = None if owner else refusal
    # Streamlit says only that a file failed, so the reason waits here for the page's next run.
    failures: list[MonitorError] = st.session_state.setdefault("failed_downloads", [])
    while failures:
        st.toast(plain(t(explanation(failures.pop()))), icon=":material/schedule:", duration="long")

    def built() -> bytes:
        if refusal:
            raise refusal
        try:
            with ExitStack() as held:
                if heavy:
                    held.enter_context(turns.file_turn(owner=owner, alone=alone))
                if not owner:
                    held.enter_context(converting_apart())
                content = build()
        except MonitorError as error:
            failures.append(error)
            raise
        except Exception:  # Streamlit logs it, and sends the browser none of it
            failures.append(Failure("notice.file_failed"))
            raise
        built_files.keep(content, name, mime)
        return content

    if heavy and not owner and turns.update_is_running():
        looks |= {"disabled": True, "help": t("visitors.updating")}
    if refusal:
        looks["disabled"] = True
    st.download_button(label, built, name, mime, on_click="ignore", **looks)


def _tables(t: Translator, rows: Table, caption: Caption, key: str) -> None:
    refusals = {kind: visitors.table_refusal(kind, rows.height) for kind in TABLE_FORMATS}
    with st.container(horizontal=True, gap="xsmall"):
        for kind, (ending, mime) in TABLE_FORMATS.items():
            button(
                t,
                t(f"download.{kind}"),
                partial(table_file, rows, kind, caption.lines),
                _name(caption, ending),
                mime,
                refusal=refusals[kind],
                heavy=rows.height > _LIGHT_ROWS,
                key=f"{key}:{kind}",
            )
    _explain(t, refusals.values())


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
    pixels, rows = width * height, sum(frame.height for frame in figure.data.values())
    refusals = {kind: visitors.image_refusal(kind, pixels, rows) for kind in IMAGE_FORMATS}
    with st.container(horizontal=True, gap="xsmall"):
        for kind, mime in IMAGE_FORMATS.items():
            button(
                t,
                kind.upper(),
                partial(image_file, figure, kind, width, height),
                _name(figure.caption, kind),
                mime,
                refusal=refusals[kind],
                alone=rows > _LIGHT_ROWS or pixels > _LIGHT_PIXELS,
                key=f"{key}:{kind}",
            )
    _explain(t, refusals.values())


def _explain(t: Translator, refusals: Iterable[MonitorError | None]) -> None:
    if (refusal := next(filter(None, refusals), None)) and not is_owner():
        st.caption(plain(t(refusal.text)), width=420)


def _name(caption: Caption, ending: str) -> str:
    return file_name(f"{caption.title} {caption.selection}", ending, simulated=caption.simulated)
