"""A bar for work that takes over a second."""

import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

import streamlit as st

T = TypeVar("T")
_PATIENT_SECONDS = 0.4
"""Quick or cached work shows no bar, which would only flicker."""


def with_progress(label: str, steps: Sequence[T]) -> Iterator[T]:
    """The steps one by one, under a bar that goes when they are done."""
    slot, started = st.empty(), time.monotonic()
    try:
        for done, step in enumerate(steps):
            if time.monotonic() - started > _PATIENT_SECONDS:
                slot.progress(done / len(steps), label)
            yield step
    finally:
        slot.empty()
