"""INE's CSV files and JSON API."""

import datetime as dt
import json
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import polars as pl

from core.domain.regions import reference_table
from core.domain.weeks import Week

from . import ine_filters, tables
from .tables import KEY

NOT_FOUND = 404, "<html><body>Página no encontrada</body></html>"
_PLACES = {
    row["region"]: f"{row['ine']} {row['es']}"
    for row in (*reference_table("communities"), *reference_table("provinces"))
}
_COMMUNITIES = {
    _PLACES[row["region"]]: _PLACES[row["parent"]] for row in reference_table("provinces")
}
WEEKLY = (*tables.WEEKLY, "35176")
_OF_PROVINCES = ("35176", "56945")
_TOTALS_ONLY = ("35176", "35177")
_SEXES = {"T": "Total", "M": "Hombres", "F": "Mujeres"}
_MONTHS = {1: "enero", 4: "abril", 7: "julio", 10: "octubre"}

_KINDS = ("Dato base", "Acumulado en lo que va de año", "Variación anual del acumulado")
_DIMENSIONS = ["region", "sex", "age", "kind"]


@dataclass(frozen=True)
class Habits:
    """How INE writes its weekly deaths, on each point that is not known for certain."""

    zeros: str = "null"
    """`written`; or blank in CSV and in JSON `null`, `omitted`, or also `no series` if empty."""
    non_residents: str = "community"
    """The column in which they stand: `community`, `nation` or `neither`."""
    community_column: bool = False
    """Whether a table of provinces names each one's community too."""
    day: int = 0
    """Which day of its week a point's `Fecha` is, from Monday."""
    week_codes: bool = True
    most_series: int | None = None
    """Above which JSON is refused for its volume, however few periods are asked for."""


def status(text):
    return 200, json.dumps({"status": text}, ensure_ascii=False)


IN_PROCESS = status("Petición en proceso. Actualice página pasados unos minutos.")
NO_SERIES = status("No existen series para la tabla")
TOO_MUCH = status("No puede mostrarse por restricciones de volumen")


def csv_file(server, table):
    if table not in server.tables:
        return NOT_FOUND
    rows, habits = server.tables[table], server.habits
    periods = {period: _period(period) for period in rows["period"].unique()}
    digits = pl.col("value").cast(pl.String).str.reverse().str.replace_all(r"(\d{3})\B", "$1.")
    body = bytearray("\ufeff".encode())
    # A territory at a time, since the weekly table has five million lines.
    rows = _with_overlaps(rows, table, habits)
    parts = rows.sort("region").partition_by("region") if table in WEEKLY else [rows]
    for number, part in enumerate(parts):
        lines = _labelled(_with_kinds(part, table, habits)).with_columns(
            pl.col("period").replace(periods), value=digits.str.reverse()
        )
        columns = _columns(table, habits) | {"Periodo": "period", "Total": "value"}
        text = lines.select(**columns).write_csv(
            separator=";", line_terminator="\r\n", include_header=not number
        )
        body += text.encode()
    return 200, bytes(body)


def _columns(table, habits):
    places = _level(table)
    larger = {}
    if table in _OF_PROVINCES and habits.community_column:
        larger["Comunidades y Ciudades Autónomas"] = pl.col("region").replace_strict(
            _COMMUNITIES, default=None
        )
    if table not in WEEKLY:
        return {"Edad simple": "age", **larger, places.capitalize(): "region", "Sexo": "sex"}
    outer = ["Total Nacional", *["No residente"] * (habits.non_residents == "nation")]
    is_outer = pl.col("region").is_in(outer)
    columns = {
        "Total Nacional": pl.when(is_outer).then("region").otherwise(pl.lit("Total Nacional")),
        **larger,
        places: pl.when(~is_outer).then("region"),
    }
    if table == "35179":
        columns |= {"Sexo": "sex", "Edad (grupos quinquenales)": "age"}
    return columns | {"Tipo de dato": "kind"}


def series(server, table, query):
    if table not in server.tables:
        return NOT_FOUND
    rows, habits = server.tables[table], server.habits
    days = {period: _day(period, habits) for period in rows["period"].unique()}
    if "nult" in query:
        wanted = sorted(days)[-int(query["nult"][0]) :]
    elif "date" in query:
        first, last = query["date"][0].split(":")
        wanted = [period for period, day in days.items() if first <= f"{day:%Y%m%d}" <= last]
    else:
        return TOO_MUCH
    has = {"provinces": table in _OF_PROVINCES, "people": table not in _TOTALS_ONLY}
    chosen = ine_filters.conditions(query.get("tv", ()), **has)

    def of_periods(periods):
        some = _with_overlaps(rows.filter(pl.col("period").is_in(periods)), table, habits)
        return _with_kinds(some.filter(True, *chosen), table, habits)

    if habits.most_series and of_periods(sorted(days)[-1:]).height > habits.most_series:
        return TOO_MUCH
    if not wanted:
        return NO_SERIES
    rows = _labelled(of_periods(wanted))
    state = "Definitivo" if table in ("56940", "56945") else "Provisional"
    points = {period: _point(period, state, habits) for period in wanted}
    omits = table in WEEKLY and habits.zeros in ("omitted", "no series")
    found = []
    grouped = rows.group_by(_DIMENSIONS, maintain_order=True).agg("period", "value")
    for number, (*labels, periods, values) in enumerate(grouped.rows()):
        data = [
            points[period] | {"Valor": None if value is None else float(value)}
            for period, value in zip(periods, values, strict=True)
            if value is not None or not omits
        ]
        if data or habits.zeros != "no series":
            found.append(_described(number, _metadata(table, habits, *labels)) | {"Data": data})
    return (200, json.dumps(found)) if found else NO_SERIES


def _metadata(table, habits, region, sex, age, kind):
    outer = region == "Total Nacional" or (region, habits.non_residents) == (
        "No residente",
        "nation",
    )
    place = "Total Nacional" if outer else _level(table)
    people = {} if table in _TOTALS_ONLY else {"Sexo": sex, "Totales de edad": age}
    named = habits.community_column and table in _OF_PROVINCES and _COMMUNITIES.get(region)
    larger = {"Comunidades y Ciudades Autónomas": named[3:]} if named else {}
    concept = "Defunciones" if table in WEEKLY else "Población"
    return {
        place: region.lstrip("0123456789 "),
        **people,
        **larger,
        "Conceptos": concept,
        "Tipo de dato": kind,
    }


def _level(table):
    return "Provincias" if table in _OF_PROVINCES else "Comunidades y Ciudades Autónomas"


def _described(number, metadata):
    labels = list(metadata.values())
    return {
        "COD": f"ECP{number}",
        "Nombre": ". ".join(labels[number % 3 :] + labels[: number % 3]) + ". ",
        "MetaData": [{"T3_Variable": name, "Nombre": label} for name, label in metadata.items()],
    }


def _point(period, state, habits):
    day = _day(period, habits)
    midnight = dt.datetime.combine(day, dt.time(), ZoneInfo("Europe/Madrid"))
    if "W" in period:
        code = f"{'SM' if habits.week_codes else 'P'}{period[-2:]}"
    else:
        code = f"1 de {_MONTHS[day.month]} de"
    return {
        "Fecha": midnight.isoformat(timespec="milliseconds"),
        "T3_TipoDato": state,
        "T3_Periodo": code,
        "Anyo": int(period[:4]),
    }


def _with_overlaps(rows, table, habits):
    """Add what must not be counted: the nation, non-residents, and "85 and over" beside 85."""
    rows = rows.select(*KEY, "value")

    def summed(some, **labels):
        named = some.with_columns(**{name: pl.lit(label) for name, label in labels.items()})
        return named.group_by(KEY).agg(pl.sum("value"))

    if table in ("56940", "56945"):
        old = rows.filter(pl.col("age").str.contains(r"^Y(8[5-9]|9\d|_GE100)$"))
        rows = pl.concat([rows, summed(old, age="Y_GE85")])
    if table in WEEKLY and habits.non_residents != "neither":
        rows = pl.concat(
            [
                rows,
                summed(
                    rows.filter(pl.col("region").str.starts_with("ES64")), region="No residente"
                ),
            ]
        )
    return pl.concat([summed(rows, region="ES"), rows])


def _with_kinds(rows, table, habits):
    """Weekly deaths come in three forms, of which the last two are noise here."""
    if table not in WEEKLY:
        return rows.with_columns(kind=pl.lit("Número"))
    value = pl.col("value")
    values = [value if habits.zeros == "written" else value.replace(0, None), value + 9, value + 7]
    forms = zip(_KINDS, values, strict=True)
    return pl.concat(rows.with_columns(kind=pl.lit(kind), value=value) for kind, value in forms)


def _labelled(rows):
    ages = {code: _age(code) for code in rows["age"].unique()}
    number = pl.col("age").str.extract(r"(\d+)").cast(pl.Int32)
    return rows.sort(
        number, "region", "sex", "kind", "period", descending=[False] * 4 + [True]
    ).with_columns(
        pl.col("region").replace(_PLACES | {"ES": "Total Nacional"}),
        pl.col("sex").replace(_SEXES),
        pl.col("age").replace(ages),
    )


def _age(code):
    named = {"TOTAL": "Todas las edades", "UNK": "No consta", "Y_LT1": "0 años", "Y1": "1 año"}
    code = code.replace("Y_LT5", "Y0-4")
    if code in named:
        return named[code]
    if code.startswith("Y_GE"):
        return f"{code[4:]} y más años"
    return f"De {code[1:].replace('-', ' a ')} años" if "-" in code else f"{code[1:]} años"


def _day(period, habits):
    if "W" in period:
        return Week.parse(period).monday + dt.timedelta(habits.day)
    return dt.date.fromisoformat(period)


def _period(period):
    if "W" in period:
        return period.replace("-W", "SM")
    return f"1 de {_MONTHS[int(period[5:7])]} de {period[:4]}"
