"""Saying how an uploaded table is to be read: a role for each column, and what is still missing.

The reading in the session is the one truth. Each control shows its part of it, and changes it.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import streamlit as st

from core.base.i18n import Translator
from core.domain.stated_reading import (
    ACROSS,
    CODES,
    IGNORE,
    PLACE_TO_NAME,
    ROLES,
    SETTINGS,
    UNSTATED,
    StatedReading,
    from_flags,
)
from core.present.stated_reading import described, role_name
from pages.widgets.page import plain

if TYPE_CHECKING:
    from core.ingest.uploads import Glimpse

_READING = "upload:reading"
_COLUMNS_A_PAGE = 12
_MOST_BUTTONS = 8
_WIDTH, _WIDE = 155, 290  # two of the first fit a phone


def current() -> StatedReading:
    reading: StatedReading = st.session_state.get(_READING, UNSTATED)
    return reading


def state(reading: StatedReading) -> None:
    st.session_state[_READING] = reading


def columns(t: Translator, glimpse: "Glimpse") -> None:
    """The table's first rows, and the role of each of its columns."""
    st.dataframe(glimpse.rows, hide_index=True, alt=t("stated_form.first_rows"))
    st.caption(t("stated_form.roles"))
    headers, first = glimpse.rows.columns, 0
    if len(headers) > _COLUMNS_A_PAGE:
        pages = -(-len(headers) // _COLUMNS_A_PAGE)
        first = (st.pagination(pages, key=f"upload:columns of {pages}") - 1) * _COLUMNS_A_PAGE
    reading = current()
    stated = {header: role for role, header in reading.columns}
    with st.container(horizontal=True):
        for header in headers[first : first + _COLUMNS_A_PAGE]:
            known = glimpse.roles.get(header)
            _control(
                st.selectbox,
                f"role:{header}",
                stated.get(header) or (None if known in stated.values() else known),
                partial(_give_role, header, known),
                label=plain(header),
                options=list(dict.fromkeys([*ROLES, *([known] if known else [])])),
                index=None,
                format_func=partial(role_name, t),
                placeholder=t("stated_form.unfolded" if reading.across else "stated_form.not_read"),
                width=_WIDTH,
            )


def ask(t: Translator, choices: Sequence[StatedReading]) -> None:
    """The choices that a refusal leaves open. The one that is made is added to the reading."""
    whole = [choice for choice in choices if choice != PLACE_TO_NAME]
    if PLACE_TO_NAME in choices:
        _control(
            st.text_input,
            "which region",
            "",
            partial(_set, "region"),
            label=t("stated_form.which_region"),
            placeholder=t("stated_form.region_example"),
            width=_WIDE,
        )
    if whole:
        is_few = len(whole) <= _MOST_BUTTONS
        widget: Any = st.radio if is_few else st.selectbox
        words = {described(t, choice): choice for choice in whole}
        _control(
            widget,
            f"which:{is_few}",
            None,
            lambda chosen: state(current().amended(words[chosen])),
            label=t("stated_form.which"),
            options=list(words),
            index=None,
            format_func=plain if is_few else str,  # only a radio button's label is Markdown
        )


def settings(t: Translator, glimpse: "Glimpse") -> None:
    """All that can be stated, for what no refusal asks: a warning or a note may call for it."""
    reading = current()
    with st.container(horizontal=True):
        for name, values in SETTINGS.items():
            label, change = t(f"stated_form.label.{name}"), partial(_set, name)
            control = partial(
                _control, change=change, label=label, help=f"`--set {name}=`", width=_WIDE
            )
            if values:
                worded = {value: t(f"stated_form.value.{name}.{value}") for value in values}
                control(st.selectbox, name, reading.setting(name), **_choosing(t, worded))
            elif name in CODES:
                codes = reading.codes(name)
                control(
                    st.multiselect,
                    name,
                    codes,
                    options=codes,
                    accept_new_options=True,
                    placeholder="",
                )
            else:
                control(st.text_input, name, reading.setting(name) or "")
        _control(
            st.multiselect,
            "across",
            list(reading.across),
            partial(_replace, "--across", ""),
            label=t("stated_form.label.across"),
            options=ACROSS,
            format_func=partial(role_name, t),
            placeholder=t("stated_form.unsaid"),
            help="`--across`",
            width=_WIDE,
        )
        _rows(t, glimpse)


def _rows(t: Translator, glimpse: "Glimpse") -> None:
    """The controls of `--where`: one for each column that has one, and for one more."""
    another = st.selectbox(
        t("stated_form.label.where"),
        glimpse.rows.columns,
        index=None,
        placeholder=t("stated_form.unsaid"),
        key="upload:stated:where",
        help="`--where`",
        width=_WIDE,
    )
    conditions = ["=".join(condition) for condition in current().where]
    for header, values in glimpse.values.items():
        chosen = [c.removeprefix(f"{header}=") for c in conditions if c.startswith(f"{header}=")]
        if chosen or header == another:
            _control(
                st.multiselect,
                f"where:{header}",
                chosen,
                partial(_replace, "--where", f"{header}="),
                label=plain(t("stated_form.label.where_values", header=header)),
                options=list(dict.fromkeys([*chosen, *values])),
                accept_new_options=True,
                placeholder="",
                width=_WIDE,
            )


def _choosing(t: Translator, worded: dict[str, str]) -> dict[str, Any]:
    unsaid = t("stated_form.unsaid")
    return {
        "options": list(worded),
        "format_func": worded.get,
        "index": None,
        "placeholder": unsaid,
    }


def _control(
    widget: Callable[..., object],
    name: str,
    value: object,
    change: Callable[[Any], None],
    **looks: Any,
) -> None:
    """A widget that shows this value, and hands a new one to `change`."""
    key = f"upload:stated:{name}"
    st.session_state[key] = value
    widget(key=key, on_change=lambda: change(st.session_state[key]), **looks)


def _give_role(header: str, known: str | None, role: str | None) -> None:
    """Clearing a role that was understood leaves the column out."""
    reading = current()
    was_stated = any(stated == header for _, stated in reading.columns)
    kept = [
        (its, stated)
        for its, stated in reading.columns
        if stated != header and (its != role or its == IGNORE)
    ]
    if role is None and known and not was_stated:
        role = IGNORE
    added = [(role, header)] if role and role != known else []
    state(StatedReading([*kept, *added], reading.settings, reading.where, reading.across))


def _set(name: str, given: str | list[str] | None) -> None:
    values = given if isinstance(given, list) else [given or ""]
    _replace("--set", f"{name}=", [value for value in values if value.strip()])


def _replace(flag: str, start: str, values: list[str]) -> None:
    """Put these values in place of the flag's arguments that begin with `start`."""
    kept = [(f, text) for f, text in current().flags if f != flag or not text.startswith(start)]
    state(from_flags([*kept, *((flag, start + value) for value in values)]))
