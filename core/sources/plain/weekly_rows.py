"""Putting a plain table's deaths in ISO weeks, from numbered weeks, dated weeks or days."""

import datetime as dt

import polars as pl

from ..parsing.faults import refuse
from ..parsing.row_checks import SERIES
from ..parsing.table import Table
from ..parsing.unknown_sex import with_unknown_sex
from .absent_rows import note_absent, whole_weeks, with_all_ages, with_zeros
from .column_names import Columns
from .cut_weeks import halves_joined, refuse_other_numbering, warn_of_halves
from .repeated_rows import one_row_each
from .row_times import DAY, WEEK, in_time, with_weeks
from .running_totals import refuse_running_totals


def weekly(rows: pl.DataFrame, table: Table, columns: Columns) -> pl.DataFrame:
    """The table's `rows` of deaths, one for each series and ISO `year` and `week`."""
    rows, time = in_time(rows, table, columns)
    rows, is_list = one_row_each(rows, (*SERIES, *time), table)
    refuse_running_totals(rows, time, table, columns["deaths"])
    # A list of deaths has no way to write a zero.
    absent_is_zero = is_list or table.stated.setting("absent") is not None
    if time == DAY:
        is_future = (pl.col("date") > dt.date.today()) & pl.col("deaths").is_not_null()
        refuse(rows, is_future, "file.future_day")
        rows = whole_weeks(with_weeks(rows), table, absent_is_zero=absent_is_zero)
    elif table.stated.setting("weeks"):
        rows = halves_joined(rows, table, absent_is_zero=absent_is_zero)
    else:
        refuse_other_numbering(rows)
        warn_of_halves(rows, table)
    if absent_is_zero:
        rows = with_zeros(rows, table)
    elif time == WEEK:
        note_absent(rows, table)
    if is_list:
        rows = with_all_ages(rows)
    return with_unknown_sex(rows, WEEK, "deaths", table.notes)
