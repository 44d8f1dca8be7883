"""Which dataset and region each row of a plain table belongs to."""

import re

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import say
from ...domain.datasets import DATASETS, Declaration, dataset_of
from ...domain.regions import areas, country, folded, reference_table, wholes_among
from ..parsing.countries import country_code, translated_names
from ..parsing.faults import some
from ..parsing.table import Table
from ..parsing.text import bare, tidy
from .column_names import Columns
from .place_columns import Places

_LONGEST_NAME = 200
_ALSO_TOWNS = {"madrid", "murcia", "valencia"}

Names = dict[tuple[str, str], str]


def regions(table: Table, columns: Columns, places: Places) -> tuple[list[pl.Series], Names]:
    """The `dataset` and `region` columns, and the names that the file gives its regions."""
    labels = region_labels(table, places.column)
    if "dataset" in columns:
        dataset = _stated(table, columns["dataset"])
    else:
        chosen = table.dataset or _dataset_of_places(table, places, labels).name
        dataset = pl.repeat(chosen, table.rows.height, dtype=pl.Categorical, eager=True)
    region = None
    for name in dataset.unique():
        codes = _codes(table, places, labels, DATASETS[name], dataset == name)
        region = codes if region is None else codes.zip_with(dataset == name, region)
    if region is None:
        raise BadRequest("file.no_rows")
    found = [dataset.alias("dataset"), region.alias("region")]
    return found, _brought_names(table, columns, found)


def region_labels(table: Table, column: str) -> list[str]:
    """What each of the column's `labels` says, tidied."""
    return table.meanings(
        column, lambda n: _unguarded(table, n) if 0 < len(n) <= _LONGEST_NAME else None
    )


def _stated(table: Table, column: str) -> pl.Series:
    labels = table.labels(column)
    if unknown := [label for label in labels if bare(label) not in DATASETS]:
        raise table.fault(column, unknown, "file.bad_dataset", choices=", ".join(DATASETS))
    if table.dataset and (others := [label for label in labels if bare(label) != table.dataset]):
        raise table.fault(column, others, "file.other_dataset", dataset=table.dataset)
    return table.decode(column, bare, pl.Categorical())


def _dataset_of_places(table: Table, places: Places, labels: list[str]) -> Declaration:
    """All of a table's regions go to one dataset: that of the communities only if all are."""
    communities, own = dataset_of("community"), dataset_of("any")
    if places.level == "community":
        return communities
    strangers = [label for label in labels if not communities.code_of(label)]
    if _look_like_provinces(table, places, labels) and (strangers or places.small):
        table.notes.append(say("provinces.looks_like", dataset=dataset_of("province").name))
    if len(strangers) == len(labels):
        return own
    if places.small or is_abroad(table, places):
        column = table.title(places.small or next(iter(places.levels)))
        table.notes.append(say("file.note.not_communities", column=column, dataset=own.name))
        return own
    if strangers:
        table.notes.append(say("file.note.one_dataset", regions=some(strangers), dataset=own.name))
        return own
    if {bare(label) for label in labels} <= _ALSO_TOWNS:
        table.notes.append(say("file.note.communities", regions=some(labels), dataset=own.name))
    return communities


def _look_like_provinces(table: Table, places: Places, labels: list[str]) -> bool:
    """Whether they could go to that dataset. Unasked they never do: towns have their names."""
    provinces, says_so = dataset_of("province"), places.level == "province"
    known = [label for label in labels if listed_region(label, provinces, says_so)]
    return places.level != "town" and 2 * len(known) > len(labels) and not is_abroad(table, places)


def is_abroad(table: Table, places: Places) -> bool:
    """Argentina has a La Rioja too."""
    larger = [c for c, level in places.levels.items() if level == "country" and c != places.column]
    names = [name for column in larger for name in table.labels(column) if name]
    return any(country_code(n) != "ES" and translated_names().get(folded(n)) != "ES" for n in names)


def _codes(
    table: Table, places: Places, labels: list[str], declared: Declaration, its_rows: pl.Series
) -> pl.Series:
    """Each row's region as this dataset codes it. Only `its_rows` need to have one."""
    column = places.column
    codes: list[str | None]
    if declared.regions:
        if places.small and places.levels[places.small] != declared.level:
            raise _smaller_places(table, places, labels, declared)
        if declared.parent and places.level == declared.parent.level:
            raise BadRequest(
                "provinces.larger_places", column=table.title(column), dataset=declared.within
            )
        codes = [listed_region(label, declared, places.level == declared.level) for label in labels]
    elif declared.of_countries:
        codes = [label.upper() for label in labels]
    else:
        spellings = {label.casefold(): label for label in reversed(labels)}
        codes = [spellings[label.casefold()] for label in labels]
    region = table.spread(column, pl.Series(codes, dtype=pl.Categorical))
    if (strangers := its_rows & region.is_null()).any():
        cells = table.rows[column].filter(strangers).cast(pl.String).unique()
        key = "file.not_a_community" if declared.level == "community" else "file.not_listed"
        raise table.fault(column, cells, key, dataset=declared.name)
    if not declared.regions and "simulated" not in table.columns:
        _remark(table, declared, region.filter(its_rows).unique(maintain_order=True).to_list())
    return region


def _smaller_places(
    table: Table, places: Places, labels: list[str], declared: Declaration
) -> BadRequest:
    finer = declared.finer if _look_like_provinces(table, places, labels) else None
    return BadRequest(
        "file.smaller_places",
        column=table.title(str(places.small)),
        dataset=declared.name,
        other=(finer or dataset_of("any")).name,
    )


def listed_region(label: str, declared: Declaration, says_so: bool) -> str | None:
    """Where the header says what the regions are, INE's number or ISO's letters will do too."""
    if says_so and label.isdecimal():
        rows = reference_table(str(declared.regions))
        return next((row["region"] for row in rows if int(row["ine"]) == int(label)), None)
    if declared.parent and len(declared.parts_of(label)) > 1:
        return None  # `Comunidad de Valencia` is not the province
    return declared.code_of(label) or (declared.code_of(f"ES-{label}") if says_so else None)


def _remark(table: Table, declared: Declaration, codes: list[str]) -> None:
    if not declared.of_countries:
        if wholes := wholes_among(codes):
            table.notes.append(say("file.note.not_summed", regions=some(wholes)))
    elif unknown := [code for code in codes if not country(code) and code not in areas()]:
        table.notes.append(say("file.note.not_codes", regions=some(unknown)))


def _brought_names(table: Table, columns: Columns, places: list[pl.Series]) -> Names:
    if "name" not in columns:
        return {}
    names = {}
    named = pl.DataFrame([*places, table.rows[columns["name"]].alias("name")]).unique()
    for of, key, cell in sorted(named.rows()):
        name = _unguarded(table, tidy(cell))
        if name and name != key and DATASETS[of].region_name(key).en == key:
            names[of, key] = name
    return names


def _unguarded(table: Table, label: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running a CSV download's text."""
    return label if table.from_workbook else re.sub(r"^'(?='*[=+\-@])", "", label)
