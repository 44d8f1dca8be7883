"""Which place a plain table's row is of, and which dataset it goes to."""

import pytest

from core.base.errors import MonitorError
from core.domain.regions import community_code
from core.domain.selection import Selection
from core.indicators import indicator
from tests.sources.reading import deaths, notes, read, refusal, table


def of_one_week(header, *rows):
    return table(f"{header},deaths,week", *(f"{row},2021-W05" for row in rows))


def places(header, *rows):
    found = deaths(read(of_one_week(header, *rows)))
    return {f"{dataset} {region}": count for (dataset, region, _), count in found.items()}


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("ES41", "Castile & León|Castilla-León|CASTILLA Y LEON|07 Castilla y León|ES-CL"),
        (
            "ES52",
            "C. Valenciana|Valencian Community|Comunitat Valenciana|ES52 Comunidad Valenciana",
        ),
        ("ES21", "País Vasco/Euskadi|the Basque Country|Pays basque|Baskenland"),
        ("ES22", "Navarra (Comunidad Foral de)|Chartered Community of Navarre|Nafarroa"),
        ("ES53", "Balearics|Balears, Illes|Îles Baléares"),
        (None, "Valencia/València|46 Valencia|Ciudad de Madrid|León|Ceuta y Melilla|Las Palmas|La"),
    ],
)
def test_communities_in_any_spelling(code, names):
    assert {community_code(name) for name in names.split("|")} == {code}


@pytest.mark.parametrize(
    ("header", "rows", "expected"),
    [
        (
            "region",
            ["Madrid,9", "Murcia,4", "Lorca,1"],
            {"own Madrid": 9, "own Murcia": 4, "own Lorca": 1},
        ),
        ("Nombre del municipio", ["Madrid,9", "Murcia,4"], {"own Madrid": 9, "own Murcia": 4}),
        ("Province", ["Asturias,9"], {"own Asturias": 9}),
        ("country,region", ["Argentina,La Rioja,9"], {"own La Rioja": 9}),
        ("pays,région", ["Espagne,Catalogne,9"], {"spain ES51": 9}),
        ("ccaa", ["AN,9", "13,4"], {"spain ES61": 9, "spain ES30": 4}),
        ("provincia,ccaa", ["Soria,Castilla y León,9"], {"own Soria": 9}),
        ("ccaa,cod_provincia,provincia", ["Aragón,22,Huesca,9"], {"own Huesca": 9}),
        ("ccaa,provincia", ["Aragón,Total,9", "Galicia,,4"], {"spain ES24": 9, "spain ES11": 4}),
        ("ccaa,provincia", ["Aragón,Total,9", "Aragón,Huesca,4"], {"own Huesca": 4}),
        (
            "provincia,municipio",
            ["Madrid,Madrid,9", "Madrid,Parla,1"],
            {"own Madrid": 9, "own Parla": 1},
        ),
        (
            "region,provincia",
            ["Parla,Madrid,1", "Pinto,Madrid,2"],
            {"own Parla": 1, "own Pinto": 2},
        ),
        ("region,area", ["Madrid,8028,9"], {"spain ES30": 9}),
        ("country,state", ["Ur,Ur,9", "Ur,East,5", "Uz,Uz,2"], {"own East": 5, "own Uz": 2}),
        ("country,region", ["Ur,,9", "Ur,East,5", "Uz,All,2"], {"own East": 5, "own Uz": 2}),
        ("country,region", ["Italy,Italia,9", "Italy,Lazio,5"], {"own Lazio": 5}),
        ("region", ["Total general,9", "East,5"], {"own East": 5}),
        ("dataset,region", ["europe,ES,9", "spain,Ceuta,1"], {"europe ES": 9, "spain ES63": 1}),
    ],
)
def test_a_row_is_of_its_smallest_place(header, rows, expected):
    assert places(header, *rows) == expected


@pytest.mark.parametrize(
    ("header", "rows", "cause"),
    [
        (
            "Comunidad autónoma",
            ["Galicia,9", "Teruel,1"],
            "Line 3: “Teruel” in the column Comunidad",
        ),
        ("dataset,ccaa,provincia", ["spain,Madrid,Madrid,9"], "column provincia says"),
        ("country,region", ["Ur,East,5", "Uz,East,5"], "column country tells apart two regions"),
        ("region,zona", ["Madrid,Sur,5"], "column zona (“Sur”) seems to name a smaller place"),
    ],
)
def test_a_place_in_doubt_is_refused(header, rows, cause):
    assert cause in refusal(of_one_week(header, *rows))


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        (["Galicia,9", "Galicai,1"], "not Spain's communities: Galicai"),
        (["Madrid,9"], "not for towns or provinces: Madrid"),
        (["Ur,9", "East,5", "West,4"], "deaths of Ur equal those of all the other"),
        (["France,9", "Brittany,5"], "left out of their sum: France"),
    ],
)
def test_a_guess_about_places_is_stated(rows, note):
    assert note in notes(read(of_one_week("region", *rows)))


@pytest.mark.parametrize("whole", ["Total", "All regions", "France"])
def test_a_whole_from_a_later_file_is_not_summed_with_its_parts(load, whole):
    load(of_one_week("region", "Brittany,7", "Normandy,6"))
    store = load(of_one_week("region", f"{whole},13"))
    assert indicator(store, "deaths", Selection("own"))["value"].item() == 7 + 6
    assert indicator(store, "deaths", Selection("own", [whole]))["value"].item() == 13


def test_only_what_surely_overlaps_cannot_be_summed(load):
    store = load(*(of_one_week("region", f"{r},1") for r in ("Total", "Italy", "IT-62", "Ur")))
    assert indicator(store, "deaths", Selection("own", ["Italy", "Ur"]))["value"].item() == 2
    for pair in (["Total", "Ur"], ["Italy", "IT-62"]):
        with pytest.raises(MonitorError, match=pair[1]):
            indicator(store, "deaths", Selection("own", pair))


@pytest.mark.parametrize("names", ["Granada Jaén Cádiz", "Georgia Ohio Utah", "Italy Peru Kosova"])
def test_regions_named_like_countries_and_countries_alone_are_summed(load, names):
    store = load(of_one_week("region", *(f"{name},1" for name in names.split())))
    assert indicator(store, "deaths", Selection("own"))["value"].item() == 3
