"""Tables about the store itself: sources, coverage and history."""

import polars as pl

from ..base.i18n import Translator
from ..domain.ages import ALL_AGES, UNKNOWN_AGE, Band, finest, format_ages, merged
from ..domain.datasets import dataset_label
from ..domain.source_names import source_name
from ..domain.temperature_areas import place_name
from ..domain.weeks import Week
from ..present.periods import period_label
from ..query.catalog import dataset
from ..store import Store, cached
from ..store.queries import sql

REVISIONS_SHOWN = 1000


@cached
def holdings(store: Store, t: Translator) -> pl.DataFrame:
    """What each source contributes to each dataset."""
    rows = []
    for row in store.query(sql("tables/holdings")).iter_rows(named=True):
        ends = {
            column: t(Week.numbered(row[f"{end}_week"]).label)
            if row[f"{end}_week"]
            else row[f"{end}_date"] and t.date(row[f"{end}_date"])
            for end, column in (("first",) * 2, ("last",) * 2, ("provisional", "first_provisional"))
        }
        what = {
            "dataset": t(dataset_label(row["dataset"])),
            "measure": t(f"column.{row['measure']}"),
            "source": t(source_name(row["source"])),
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
                "age_groups": len(finest(series.bands)),
                "simulated": store.simulated,
            }
        )
    return pl.DataFrame(rows, infer_schema_length=None)


@cached
def history(store: Store, t: Translator) -> pl.DataFrame:
    """Every import and update, the latest first."""
    rows = store.query(sql("tables/imports"), language=t.language)
    words = {"kind": "kind", "measure": "column"}
    return rows.with_columns(
        *(
            pl.col(column).replace(
                {code: t(f"{group}.{code}") for code in rows[column].drop_nulls()}
            )
            for column, group in words.items()
        ),
        pl.col("dataset").replace(
            {name: t(dataset_label(name)) for name in rows["dataset"].drop_nulls()}
        ),
        simulated=pl.lit(store.simulated),
    )


@cached
def revising_imports(store: Store, t: Translator) -> dict[str, str]:
    """A label for each import that revised or withdrew cells, by its number."""
    return {
        str(number): t("data.revising", number=number, kind=t(f"kind.{kind}"), when=when, count=n)
        for number, when, kind, n in store.query(sql("tables/revising_imports")).rows()
    }


def all_revisions(store: Store, import_id: int, most: int = 2**40) -> pl.DataFrame:
    """An import's revised cells. Those that it withdrew have no `revised` value."""
    return store.query(sql("tables/revisions"), import_id=import_id, most=most)


@cached
def revisions(store: Store, import_id: int, t: Translator) -> pl.DataFrame:
    """The largest of `all_revisions`, in words."""
    rows = [
        {
            "measure": ": ".join(filter(None, (t(f"column.{row['measure']}"), row["series"]))),
            "region_name": t(place_name(row["dataset"], row["region"])),
            "sex": row["sex"] and t(f"sex.{row['sex']}"),
            "ages": row["sex"] and _ages(t, Band(row["age_from"], row["age_to"])),
            "period": period_label(t, row["period"]),
            "former_value": row["former"],
            "revised_value": row["revised"],
            "revision": row["change"],
            "former_source": t(source_name(row["former_source"])),
        }
        for row in all_revisions(store, import_id, REVISIONS_SHOWN).iter_rows(named=True)
    ]
    return pl.DataFrame(rows, infer_schema_length=None)


def _ages(t: Translator, band: Band) -> str:
    named = {ALL_AGES: "selection.all_ages", UNKNOWN_AGE: "data.unknown_age"}
    return t(named[band]) if band in named else str(band)
