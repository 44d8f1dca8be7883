"""Files of Spain's provinces: Eurostat's NUTS 3 tables, and plain tables."""

import pytest

from core.base.errors import MonitorError
from core.ingest.files import read_batches

from .reading import cells, deaths, notes, read, table

LAS_PALMAS = {"ES704": 10, "ES705": 130, "ES708": 15}
TENERIFE = {"ES703": 2, "ES706": 4, "ES707": 16, "ES709": 150}


def eurostat(counts):
    """One week of `{"geo": n}` or `{"sex,age,geo": n}`, as TSV."""
    rows = (f"W,NR,{'T,TOTAL,' * (',' not in key)}{key}\t{n} " for key, n in counts.items())
    return read(table("freq,unit,sex,age,geo\\TIME_PERIOD\t2021-W05 ", *rows))


def provinces(batch):
    return {code: n for (dataset, code, _), n in deaths(batch).items() if dataset == "provinces"}


def test_islands_are_summed_to_their_provinces():
    batch = eurostat(LAS_PALMAS | TENERIFE | {"ES531": 20, "ES532": "140 p", "ES533": 14})
    assert provinces(batch) == {"ES-GC": 155, "ES-TF": 172, "ES-PM": 174}
    assert batch.deaths.filter("provisional")["region"].to_list() == ["ES-PM"]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"ES703": ":"}, {"ES-GC": 155}),
        ({"ES703": ":", "ES70": 155 + 170}, {"ES-GC": 155, "ES-TF": 170}),
        ({"ES703": ":", "ES706": ":", "ES70": 155 + 171}, {"ES-GC": 155, "ES-TF": 171}),
        ({"ES703": ":", "ES704": ":", "ES70": 145 + 170}, {"ES-GC": 145, "ES-TF": 170}),
        ({"ES703": ":", "ES704": ":", "ES70": 327}, {}),  # 12 deaths, but whose?
        ({"ES703": ":", "ES70": 300}, {"ES-GC": 155}),  # fewer than its islands have
    ],
)
def test_a_blank_island_is_settled_by_its_community_or_leaves_a_gap(changes, expected):
    batch = eurostat(LAS_PALMAS | TENERIFE | changes)
    assert provinces(batch) == expected
    assert ("Santa Cruz de Tenerife left out" in notes(batch)) == ("ES-TF" not in expected)


def test_a_blank_age_or_sex_is_zero_where_the_others_make_up_the_island():
    full = {"T,TOTAL": 9, "T,Y_LT5": 1, "T,Y_GE90": 8, "M,TOTAL": 4, "F,TOTAL": 5}
    counts = {f"{key},{geo}": n for key, n in full.items() for geo in ("ES531", "ES532")}
    menorca = {"T,TOTAL,ES533": 2, "T,Y_GE90,ES533": 2, "F,TOTAL,ES533": 2}
    found = cells(eurostat(counts | menorca))
    assert (found["ES-PM T 0-4 2021-W05"], found["ES-PM M 0+ 2021-W05"]) == (2, 8)
    found = cells(eurostat(counts | menorca | {"T,TOTAL,ES533": 3}))
    assert found.keys() == {f"ES-PM {whose} 2021-W05" for whose in ("T 0+", "T 90+", "F 0+")}


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["Madrid", "Valencia/València", "Granada"], {"ES300", "ES523", "ES614"}),
        (["Cantabria", "Galicia"], {"ES13", "ES11"}),
        (["Cantabria", "Galicia", "Lugo"], {"ES13", "ES130", "ES11", "ES112"}),
        (["Comunidad de Madrid", "Madrid", "Soria"], {"ES30", "ES300", "ES417"}),
        (["Eivissa y Formentera", "Mallorca", "Menorca", "Illes Balears"], {"ES-PM", "ES53"}),
    ],
)
def test_labels_alone_are_read_by_their_company(labels, expected):
    rows = (f"Weekly,Number,Total,{label},2021-W05,7" for label in labels)
    assert (
        set(read(table("freq,unit,sex,geo,TIME_PERIOD,OBS_VALUE", *rows)).deaths["region"])
        == expected
    )


def test_a_recorded_population_sums_to_its_communities(shared):
    file = shared / "data/formats/eurostat/demo_r_pjangrp3_2020_bulk_ES.excerpt.tsv"
    found = cells(read(file.read_bytes()))
    people = {key.split()[0]: n for key, n in found.items() if key.endswith("2019-01-01")}
    assert people["ES-GC"] + people["ES-TF"] == people["ES70"]
    assert sum(n for code, n in people.items() if len(code) == 5) == people["ES"] == 46_937_060


def plain(header, *places, dataset=None):
    text = table(f"{header},year,week,deaths", *(f"{place},2021,5,9" for place in places))
    return read_batches(text.encode(), "table.csv", dataset)[0]


@pytest.mark.parametrize(
    ("header", "places", "advised"),
    [
        ("region", ["Soria", "Teruel", "Madrid"], True),
        ("provincia", ["Madrid"], True),
        ("municipio", ["Soria", "Teruel"], False),
        ("region", ["Soria", "Norte", "Sur"], False),
        ("country,province", ["Argentina,Córdoba", "Argentina,La Rioja"], False),
    ],
)
def test_a_plain_table_is_told_the_way_but_not_sent(header, places, advised):
    batch = plain(header, *places)
    assert set(batch.deaths["dataset"]) == {"own"}
    assert ("--dataset provinces" in notes(batch)) == advised


@pytest.mark.parametrize(
    ("header", "places"),
    [
        ("region", ["Valencia", "Gerona", "España"]),
        ("provincia", ["46", "GI"]),
        ("ccaa,provincia", ["Cataluña,Total", "Cataluña,Girona", "C. Valenciana,València"]),
    ],
)
def test_a_plain_table_goes_there_when_asked(header, places):
    assert provinces(plain(header, *places, dataset="provinces")) == {"ES523": 9, "ES512": 9}


@pytest.mark.parametrize(
    ("header", "place", "dataset", "advice"),
    [
        ("municipio", "Soria", "provinces", "to the dataset own"),
        ("comunidad", "Valencia", "provinces", "to the dataset spain"),
        ("region", "Comunidad de Valencia", "provinces", "is not a region of"),
        ("provincia", "Soria", "spain", "to the dataset provinces"),
    ],
)
def test_places_of_another_level_are_refused(header, place, dataset, advice):
    with pytest.raises(MonitorError, match=advice):
        plain(header, place, dataset=dataset)
