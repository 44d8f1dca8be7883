"""Tables about the store itself: sources, coverage and history."""

import polars as pl

from .about import source_name
from .ages import format_ages, merged
from .catalog import dataset
from .i18n import Translator
from .queries import sql
from .store import Store, cached
from .weeks import Week


@cached
def holdings(store: Store, t: Translator) -> pl.DataFrame:
    """What each source contributes to each dataset."""
    rows = []
    for row in store.query(sql("tables/holdings")).iter_rows(named=True):
        ends = {
            column: t(Week(*divmod(row[f"{end}_week"], 100)).label)
            if row[f"{end}_week"]
            else row[f"{end}_date"] and t.date(row[f"{end}_date"])
            for end, column in (("first",) * 2, ("last",) * 2, ("provisional", "first_provisional"))
        }
        what = {
            "dataset": t(f"dataset.{row['dataset']}"),
            "measure": t(f"column.{row['measure']}"),
            "source": source_name(t, row["source"]),
        }
        rows.append(what | ends | {"cells": row["cells"], "simulated": store.simulated})
    return pl.DataFrame(rows)


@cached
def coverage(store: Store, name: str, t: Translator) -> pl.DataFrame:
    """The weeks, sexes and ages that each region of a dataset has."""
    rows = []
    for region in dataset(store, name).regions.values():
        series = region.sexes.get("T") or next(iter(region.sexes.values()))
        rates = series.with_population
        rows.append(
            {
                "region": region.code,
                "region_name": t(region.name),
                "first": t(series.first.label),
                "last": t(series.last.label),
                "first_provisional": series.first_provisional and t(series.first_provisional.label),
                "with_population": rates and " – ".join(t(week.label) for week in rates),
                "sexes": ", ".join(t(f"sex.{sex}") for sex in sorted(region.sexes, reverse=True)),
                "ages": format_ages(merged(series.bands)) or None,
                "age_groups": len(series.bands),
                "simulated": store.simulated,
            }
        )
    return pl.DataFrame(rows, infer_schema_length=None)


@cached
def history(store: Store, t: Translator) -> pl.DataFrame:
    """Every import and update, the latest first."""
    rows = store.query(sql("tables/imports"), language=t.language)
    words = {"kind": "kind", "dataset": "dataset", "measure": "column"}
    return rows.with_columns(
        *(
            pl.col(column).replace(
                {code: t(f"{group}.{code}") for code in rows[column].drop_nulls()}
            )
            for column, group in words.items()
        ),
        simulated=pl.lit(store.simulated),
    )
