"""Eurostat's statistics API."""

import json
import math

import polars as pl

from core.domain.weeks import Week, weeks_in

_KNOWN = {"format", "lang", "geo", "sex", "age", "sinceTimePeriod", "untilTimePeriod"}
_KNOWN |= {"lastTimePeriod"}
_COLUMNS = {"geo": "region", "sex": "sex", "age": "age", "time": "period"}


def error(status, label):
    return status, json.dumps({"error": [{"status": status, "id": status, "label": label}]})


QUEUED = error(413, "ASYNCHRONOUS_RESPONSE. Please try again later.")


def answer(server, table, query):
    if table not in server.tables:
        return error(404, f"ERR_NOT_FOUND_4: {table} is not available for dissemination.")
    renamed = server.renamed.get(table, {})
    lacking = {*renamed, *["age"] * table.endswith("_ts")}
    if unknown := sorted(query.keys() - (_KNOWN - lacking)):
        return error(
            400, f'INVALID_QUERY_DIMENSION: Dimension "{unknown[0].upper()}" is not defined'
        )
    since, until = query.get("sinceTimePeriod", ["0"])[0], query.get("untilTimePeriod", ["9"])[0]
    for bound in (since, until):
        if "W" in bound and int(bound[-2:]) > weeks_in(Week.parse(f"{bound[:4]}W1").year):
            return error(400, f"INVALID_QUERY_TIME: {bound}")
    rows = server.tables[table].filter(
        pl.col("period").is_between(pl.lit(since), pl.lit(until)),
        *(pl.col(_COLUMNS[name]).is_in(query[name]) for name in query.keys() & _COLUMNS.keys()),
    )
    if "lastTimePeriod" in query:
        rows = rows.filter(
            pl.col("period").rank("dense", descending=True) <= int(query["lastTimePeriod"][0])
        )
    weekly = "_mw" in table
    order = ["age", "sex", "geo", "time"] if weekly else ["sex", "age", "geo", "time"]
    order = order[table.endswith("_ts") :]
    codes = {name: rows[_COLUMNS[name]].unique().sort().to_list() for name in order}
    cost = math.prod(map(len, codes.values()))
    if cost > server.refused_above:
        return error(413, f"EXTRACTION_TOO_BIG: estimated {cost} rows")
    if cost >= server.queued_from:
        return QUEUED
    index = pl.lit(0, pl.Int64)
    for name in order:
        index = index * len(codes[name]) + pl.col(_COLUMNS[name]).rank("dense") - 1
    rows = rows.with_columns(index=index)
    codes = {"freq": ["W" if weekly else "A"], "unit": ["NR"]} | codes
    codes = {renamed.get(name, name): some for name, some in codes.items()}
    cube = {
        "version": "2.0",
        "class": "dataset",
        "updated": server.stamp,
        "value": "VALUES",
        "status": "FLAGS",
        "id": list(codes),
        "size": list(map(len, codes.values())),
        "dimension": {
            name: {"category": {"index": {code: place for place, code in enumerate(some)}}}
            for name, some in codes.items()
        },
        "extension": {"id": table.upper()},
    }
    values = _sparse(rows, pl.format('"{}":{}', "index", "value"))
    flags = _sparse(rows.filter(pl.col("flag") != ""), pl.format('"{}":"{}"', "index", "flag"))
    return 200, json.dumps(cube).replace('"VALUES"', values).replace('"FLAGS"', flags)


def _sparse(rows, entry):
    return "{" + rows.select(entry.str.join(",")).item() + "}"
