"""The table of provinces, their names, and their link to the communities."""

import csv

import pytest

from core.base.errors import MonitorError
from core.charts.maps import outlines
from core.domain.datasets import DATASETS
from core.domain.regions import communities, province_code, reference_table
from core.domain.selection import Selection
from core.query.resolution import resolve

PROVINCES = DATASETS["provinces"]
SOME = """dataset,region,year,week,deaths
    provinces,Huesca,2019,1,60
    provinces,Teruel,2019,1,40
    provinces,Zaragoza,2019,1,220
    provinces,Alacant,2019,1,350
    provinces,Castelló,2019,1,120
    provinces,València,2019,1,500
    provinces,Soria,2019,1,30"""


def test_the_table_agrees_with_the_published_codes(shared):
    with (shared / "reference/province_codes.csv").open(encoding="utf-8") as file:
        published = {row["region"]: row for row in csv.DictReader(file)}
    assert published.keys() == PROVINCES.listed.keys()
    for row in reference_table("provinces"):
        code, other = row["region"], published[row["region"]]
        islands = [island[:5] for island in row["islands"].split("|") if island]
        assert (row["ine"], row["parent"]) == (other["ine"], other["community"])
        assert "+".join(islands or [code]) == other["nuts3"]
        assert province_code(other["name"]) == province_code(f"ES-{other['iso']}") == code


def test_no_name_is_that_of_two_provinces():
    for row in reference_table("provinces"):
        names = filter(None, (row["en"], row["es"], *row["also"].split("|")))
        assert {province_code(name) for name in names} == {row["region"]}


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("Gerona", "ES512"),
        ("15 Coruña, A", "ES111"),
        ("Palmas, Las", "ES-GC"),
        ("Provincia de Cádiz", "ES612"),
        ("Álava / Araba", "ES211"),
        ("LOGROÑO", "ES230"),
        ("La Palma", None),
        ("ES", None),
        ("Aragón", None),
    ],
)
def test_names(name, code):
    assert province_code(name) == code


def test_every_province_has_a_community_and_an_outline():
    assert DATASETS["spain"].finer is PROVINCES
    assert PROVINCES.parent is DATASETS["spain"]
    assert PROVINCES.finer is DATASETS["europe"].finer is None
    assert PROVINCES.parts.keys() == communities().keys()
    assert outlines("provinces")["areas"].keys() == {*PROVINCES.listed, "inset"}


@pytest.mark.parametrize(
    ("name", "code", "called"),
    [
        ("Aragón", "ES241+ES242+ES243", "Aragon"),
        ("ES24", "ES241+ES242+ES243", "Aragon"),
        ("Valencia", "ES523", "Valencia"),
        ("Comunitat Valenciana", "ES521+ES522+ES523", "Community of Valencia"),
        ("Comunidad de Valencia", "ES521+ES522+ES523", "Community of Valencia"),
    ],
)
def test_naming_a_community_selects_its_provinces(load, name, code, called):
    resolved = resolve(load(SOME), Selection("provinces", name))
    assert (resolved.code, resolved.name.en) == (code, called)


def test_a_community_that_lacks_a_province_is_refused(load):
    with pytest.raises(MonitorError, match="Ávila"):
        resolve(load(SOME), Selection("provinces", "Castilla y León"))
