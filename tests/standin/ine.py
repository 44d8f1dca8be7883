"""INE's CSV files and JSON API."""

import datetime as dt
import json
from zoneinfo import ZoneInfo

import polars as pl

from core.domain.regions import reference_table
from core.domain.weeks import Week

from .tables import KEY

NOT_FOUND = 404, "<html><body>Página no encontrada</body></html>"
_PLACES = {row["region"]: f"{row['ine']} {row['es']}" for row in reference_table("communities")}
_SEXES = {"T": "Total", "M": "Hombres", "F": "Mujeres"}
_MONTHS = {1: "enero", 4: "abril", 7: "julio", 10: "octubre"}


def status(text):
    return 200, json.dumps({"status": text}, ensure_ascii=False)


IN_PROCESS = status("Petición en proceso. Actualice página pasados unos minutos.")
TOO_MUCH = status("No puede mostrarse por restricciones de volumen")


def csv_file(server, table):
    if table not in server.tables:
        return NOT_FOUND
    rows = _labelled(_with_overlaps(server.tables[table], table))
    periods = {period: _period(period) for period in rows["period"].unique()}
    digits = pl.col("value").cast(pl.String).str.reverse().str.replace_all(r"(\d{3})\B", "$1.")
    rows = rows.with_columns(pl.col("period").replace(periods), value=digits.str.reverse())
    if table == "35179":
        running = rows.with_columns(kind=pl.lit("Acumulado en lo que va de año"), value=pl.lit("9"))
        rows = pl.concat([rows.with_columns(kind=pl.lit("Dato base")), running]).select(
            pl.lit("Total Nacional").alias("Total Nacional"),
            pl.col("region")
            .replace("Total Nacional", None)
            .alias("Comunidades y Ciudades Autónomas"),
            pl.col("sex").alias("Sexo"),
            pl.col("age").alias("Edad (grupos quinquenales)"),
            pl.col("kind").alias("Tipo de dato"),
            Periodo="period",
            Total="value",
        )
    else:
        names = ["Edad simple", "Comunidades y ciudades autónomas", "Sexo", "Periodo", "Total"]
        rows = rows.select("age", "region", "sex", "period", "value")
        rows.columns = names
    return 200, "\ufeff" + rows.write_csv(separator=";", line_terminator="\r\n")


def series(server, table, query):
    if table not in server.tables:
        return NOT_FOUND
    rows = server.tables[table]
    days = {period: _day(period) for period in rows["period"].unique()}
    if "nult" in query:
        wanted = sorted(days)[-int(query["nult"][0]) :]
    elif "date" in query:
        first, last = query["date"][0].split(":")
        wanted = [period for period, day in days.items() if first <= f"{day:%Y%m%d}" <= last]
    else:
        return TOO_MUCH
    rows = _with_overlaps(rows.filter(pl.col("period").is_in(wanted)), table)
    for pair, total in {"356:15668": {"age": "TOTAL"}, "18:451": {"sex": "T"}}.items():
        rows = rows.filter(**total) if pair in query.get("tv", ()) else rows
    concept = ["Defunciones", "Dato base"] if table == "35179" else ["Población", "Número"]
    state = "Definitivo" if table == "56940" else "Provisional"
    found = []
    grouped = _labelled(rows).group_by("region", "sex", "age").agg("period", "value")
    for number, (region, sex, age, periods, values) in enumerate(grouped.rows()):
        variables = ["Comunidades y Ciudades Autónomas", "Sexo", "Totales de edad", "Conceptos"]
        labels = [region.lstrip("0123456789 "), sex, age, *concept]
        data = [_point(period, value, state) for period, value in zip(periods, values, strict=True)]
        parts = zip([*variables, "Tipo de dato"], labels, strict=True)
        found.append(
            {
                "COD": f"ECP{number}",
                "Nombre": ". ".join(labels[number % 3 :] + labels[: number % 3]) + ". ",
                "MetaData": [{"T3_Variable": name, "Nombre": label} for name, label in parts],
                "Data": data,
            }
        )
    return (200, json.dumps(found)) if found else status("No existen series para la tabla")


def _point(period, value, state):
    day = _day(period)
    midnight = dt.datetime.combine(day, dt.time(), ZoneInfo("Europe/Madrid"))
    weekly = "W" in period
    return {
        "Fecha": midnight.isoformat(timespec="milliseconds"),
        "T3_TipoDato": state,
        "T3_Periodo": f"SM{period[-2:]}" if weekly else f"1 de {_MONTHS[day.month]} de",
        "Anyo": int(period[:4]),
        "Valor": float(value),
    }


def _with_overlaps(rows, table):
    """Add what must not be counted twice: the nation, and "85 and over" beside single ages."""
    rows = rows.select(*KEY, "value")

    def summed(some, **labels):
        named = some.with_columns(**{name: pl.lit(label) for name, label in labels.items()})
        return named.group_by(KEY).agg(pl.sum("value"))

    if table == "56940":
        old = rows.filter(pl.col("age").str.contains(r"^Y(8[5-9]|9\d|_GE100)$"))
        rows = pl.concat([rows, summed(old, age="Y_GE85")])
    return pl.concat([summed(rows, region="ES"), rows])


def _labelled(rows):
    ages = {code: _age(code) for code in rows["age"].unique()}
    number = pl.col("age").str.extract(r"(\d+)").cast(pl.Int32)
    return rows.sort(
        number, "region", "sex", "period", descending=[False] * 3 + [True]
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


def _day(period):
    return Week.parse(period).monday if "W" in period else dt.date.fromisoformat(period)


def _period(period):
    if "W" in period:
        return period.replace("-W", "SM")
    return f"1 de {_MONTHS[int(period[5:7])]} de {period[:4]}"
