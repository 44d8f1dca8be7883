"""Widgets whose value lives in the view, as a code under `name`.

A code in the URL that is not on offer gives way to the default. Within `undrawn`, each gives
its value and draws nothing.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Any, Literal, TypeVar

import streamlit as st

from core.base.errors import BadRequest
from core.base.i18n import Translator
from core.domain.periods import format_numbers
from core.domain.weeks import Week, weeks_in

from . import view

T = TypeVar("T")
_DRAWING = ContextVar("drawing", default=True)


@contextmanager
def undrawn() -> Iterator[None]:
    before = _DRAWING.set(False)
    try:
        yield
    finally:
        _DRAWING.reset(before)


def draw(widget: Callable[..., object], *arguments: Any, **named: Any) -> None:
    """Call one of Streamlit's widgets, unless it is folded away."""
    if _DRAWING.get():
        widget(*arguments, **named)


def together(width: int | Literal["content"] = 335) -> AbstractContextManager[object]:
    """For controls that stay on one line when their row wraps."""
    if not _DRAWING.get():
        return nullcontext()
    return st.container(horizontal=True, width=width, gap="xsmall", wrap=False)


def chosen(name: str, options: Iterable[str], default: str | None = None) -> str:
    codes = list(options)
    code = view.current().get(name)
    return code if code in codes else default or codes[0]


def parsed(name: str, parse: Callable[[str], T]) -> T | None:
    try:
        return parse(view.current()[name])
    except (KeyError, ValueError, BadRequest):
        return None


def bound(
    label: str,
    name: str,
    value: object,
    encode: Callable[[Any], str | None],
    resets: Sequence[str] = (),
) -> dict[str, Any]:
    """The arguments that tie any widget to the view. `value` must also be the widget's default."""
    key = f"{name}:{label}"  # a translated widget is a new widget
    if st.session_state.get(key, value) != value:  # setting it makes the browser draw it again
        st.session_state[key] = value

    def on_change() -> None:
        view.change(**dict.fromkeys(resets) | {name: encode(st.session_state[key])})

    return {"key": key, "on_change": on_change}


def select(
    label: str,
    name: str,
    options: Mapping[str, str],
    default: str | None = None,
    *,
    resets: Sequence[str] = (),
    **looks: Any,
) -> str:
    """A drop-down list of `options`, which maps codes to labels."""
    code = chosen(name, options, default)
    drop_down(label, options, code, **bound(label, name, code, str, resets), **looks)
    return code


def buttons(
    label: str, name: str, options: Mapping[str, str], default: str | None = None, **looks: Any
) -> str:
    """A row of buttons, of which one is pressed."""
    code = chosen(name, options, default)
    tie = bound(label, name, code, lambda pressed: pressed or code)
    draw(
        st.segmented_control,
        label,
        list(options),
        default=code,
        format_func=_labels(options),
        required=True,
        wrap=True,
        **tie,
        **looks,
    )
    return code


def several(
    label: str,
    name: str,
    options: Mapping[str, str],
    codes: Sequence[str],
    encode: Callable[[list[str]], str | None],
    **looks: Any,
) -> None:
    """A list from which any number can be picked, showing `codes`."""
    tie = bound(label, name, list(codes), encode)
    draw(st.multiselect, label, list(options), codes, format_func=_labels(options), **tie, **looks)


def toggle(label: str, name: str, **looks: Any) -> bool:
    on = view.current().get(name) == "1"
    draw(st.toggle, label, on, **bound(label, name, on, lambda now: "1" if now else None), **looks)
    return on


def shortcut(label: str, hint: str, **codes: str | None) -> None:
    """A button that makes some choices at once."""
    key = "shortcut:" + ",".join(codes)
    icon = ":material/swap_horiz:"
    draw(st.button, label, key, hint, lambda: view.change(**codes), type="tertiary", icon=icon)


def number(label: str, name: str, allowed: range, default: int, **looks: Any) -> int:
    asked = parsed(name, int)
    value = asked if asked is not None and asked in allowed else default
    draw(
        st.number_input,
        label,
        allowed[0],
        allowed[-1],
        value,
        **bound(label, name, value, str),
        **looks,
    )
    return value


def span(
    label: str,
    name: str,
    allowed: range,
    parse: Callable[[str], tuple[int, ...]],
    default: tuple[int, ...] = (),
    resets: Sequence[str] = (),
    **looks: Any,
) -> tuple[int, ...]:
    """A slider for a run of numbers. The empty tuple stands for all of them."""
    numbers = tuple(n for n in parsed(name, parse) or () if n in allowed) or default
    if len(allowed) > 1:
        whole = (allowed[0], allowed[-1])

        def encode(ends: tuple[int, int]) -> str | None:
            is_default = ends == whole and not default
            return None if is_default else format_numbers(range(ends[0], ends[1] + 1))

        ends = (numbers[0], numbers[-1]) if numbers else whole
        tie = bound(label, name, ends, encode, resets)
        draw(st.slider, label, whole[0], whole[1], ends, format="%d", **tie, **looks)
    return numbers


def week(
    t: Translator,
    label: str,
    first: Week,
    last: Week,
    default: Week | None = None,
    name: str = "week",
    help: str | None = None,
    resets: Sequence[str] = (),
) -> Week:
    """A year, and a week of it with its dates. The default is the last week."""
    default = default or last
    value = parsed(name, Week.parse) or default
    value = value if first <= value <= last else default
    weeks = (Week(value.year, number + 1) for number in range(weeks_in(value.year)))

    def same_week_in(year: int) -> str:
        return str(min(max(Week(year, min(value.week, weeks_in(year))), first), last))

    with together():
        years = range(last.year, first.year - 1, -1)
        draw(
            st.selectbox,
            t("column.year"),
            years,
            years.index(value.year),
            width=90,
            **bound(f"{label} year", name, value.year, same_week_in, resets),
        )
        options = {
            str(w): t(
                "filter.week_option", week=w.week, first=t.day(w.monday), last=t.day(w.sunday)
            )
            for w in weeks
            if first <= w <= last
        }
        drop_down(
            label, options, str(value), help=help, **bound(label, name, str(value), str, resets)
        )
    return value


def steering_list(
    label: str,
    name: str,
    options: Mapping[str, str],
    code: str,
    go: Callable[[str], None],
    **looks: Any,
) -> None:
    """A drop-down list whose choice is passed to `go`, which may change more than one code."""
    key = bound(label, name, code, str)["key"]
    drop_down(label, options, code, key=key, on_change=lambda: go(st.session_state[key]), **looks)


def drop_down(label: str, options: Mapping[str, str], code: str, **rest: Any) -> None:
    codes = list(options)
    draw(st.selectbox, label, codes, codes.index(code), format_func=_labels(options), **rest)


def _labels(options: Mapping[str, str]) -> Callable[[str], str]:
    return lambda code: options.get(code, code)
