"""The series that stand beside the deaths, such as temperatures, and how their values are revised.

Each has a table with one value for each key, and a table of its former values. A value that a new
file lacks stays as it is.
"""

from typing import NamedTuple

from .queries import Connection, fetch, run


class SideSeries(NamedTuple):
    table: str
    revisions: str
    key: tuple[str, ...]
    value: str
    stand_in: str = "false"
    """The condition for a value that only stands in for the real one, as a forecast does. Those
    change all the time, and are not kept as revisions."""


TEMPERATURE_SERIES = SideSeries(
    "temperatures", "temperature_revisions", ("area", "date"), "temperature", stand_in="forecast"
)
ADMISSION_SERIES = SideSeries(
    "admissions", "admission_revisions", ("indicator", "pathogen", "ages", "year", "week"), "value"
)
SIDE_SERIES = (TEMPERATURE_SERIES, ADMISSION_SERIES)


def merge_values(connection: Connection, series: SideSeries, import_id: int) -> tuple[int, int]:
    """Store the rows of the table `brought`, and return how many were added and how many revised.

    Those have the series' columns but for `import_id`, and each key once.
    """
    table, revisions, _, value, stand_in = series
    key, first = ", ".join(series.key), series.key[0]
    same_key = " and ".join(f"{table}.{name} = changes.{name}" for name in series.key)
    run(
        connection,
        f"""create temp table changes as
        with stored as (
            select {key}, {value} as former, source as former_source, {stand_in} as was_stand_in
            from {table}
            where {first} in (select {first} from brought)
        )
        from brought left join stored using ({key})
        where {value} is distinct from former or {stand_in} <> was_stand_in;

        insert into {revisions} by name
        select {import_id} as import_id, {key}, former, {value} as revised, former_source
        from changes where not was_stand_in;

        delete from {table} using changes where {same_key};

        insert into {table} by name
        select * exclude (former, former_source, was_stand_in), {import_id} as import_id
        from changes order by {key}""",
    )
    changed, revised = fetch(connection, "select count(*), count(former) from changes").row(0)
    run(connection, "drop table changes")
    return changed - revised, revised
