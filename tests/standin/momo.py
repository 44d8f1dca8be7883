"""MoMo's file as ISCIII writes it, with invented deaths, at any size."""

import datetime as dt
import io
import sys
from pathlib import Path

import numpy as np
import polars as pl

from core.domain.regions import reference_table

PATH = "/momo"
AGES = {"0-14": 0.004, "15-44": 0.021, "45-64": 0.125, "65-74": 0.15, "75-84": 0.26, "+85": 0.44}
SUMS = {"+65": ("65-74", "75-84", "+85"), "all": tuple(AGES)}
SEXES = {"1": "hombres", "6": "mujeres", "all": "todos"}
BY_SERIES = ("area", "cod_sexo", "cod_gedad", "fecha_defuncion")
BY_AREA = ("area", "fecha_defuncion", "cod_sexo", "cod_gedad")
BY_DAY = ("fecha_defuncion", "area", "cod_sexo", "cod_gedad")


def areas(provinces=52):
    """Each one's level, code, number and name. Some real names hold the separator too."""
    rows = reference_table("communities")
    yield from (("ccaa", row["es"][:2].upper(), int(row["ine"]), row["es"]) for row in rows)
    yield "nacional", None, None, None
    yield from (("provincia", "PR", n + 1, f"Coruña, {n}") for n in range(provinces))


def series(first, last, provinces=52):
    """A frame for each area. A day's figures do not depend on `last`."""
    days = pl.date_range(first, last, eager=True)
    season = 1 + 0.15 * np.cos((days.dt.ordinal_day().to_numpy() - 20) * 2 * np.pi / 365.25)
    for area, (level, code, number, name) in enumerate(areas(provinces)):
        means = np.outer(season, list(AGES.values()))[:, None, :] * (5 + 2.5 * (area % 20))
        drawn = np.random.default_rng(area).poisson(means.repeat(2, axis=1)) * 1.02
        by_sex = dict(zip(SEXES, (drawn[:, 0], drawn[:, 1], drawn.sum(axis=1)), strict=True))
        frames = []
        for sex, deaths in by_sex.items():
            by_age = dict(zip(AGES, deaths.T, strict=True))
            by_age |= {age: sum(map(by_age.get, parts)) for age, parts in SUMS.items()}
            for age, values in by_age.items():
                labels = {"cod_sexo": sex, "nombre_sexo": SEXES[sex], "cod_gedad": age}
                labels["nombre_gedad"] = "todos" if age == "all" else f"edad {age}"
                counts = {"fecha_defuncion": days, "defunciones_observadas": values.round(2)}
                frames.append(pl.DataFrame(labels | counts))
        observed = pl.col("defunciones_observadas")
        yield pl.concat(frames).select(
            pl.lit(area).alias("area"),
            pl.lit(level).alias("ambito"),
            pl.lit(code, pl.String).alias("cod_ambito"),
            pl.lit(number, pl.Int32).alias("cod_ine_ambito"),
            pl.lit(name, pl.String).alias("nombre_ambito"),
            pl.all(),
            defunciones_estimadas_base=(observed * 0.9 + 0.31).round(2),
            defunciones_estimadas_base_q01=(observed * 0.5).cast(pl.Int32),
            defunciones_estimadas_base_q99=(observed * 1.5 + 3).cast(pl.Int32),
            defunciones_atrib_exc_temp=pl.lit(0),
            defunciones_atrib_def_temp=(observed * 0.01).round(2),
        )


def days(first, last, provinces=52):
    return pl.concat(series(first, last, provinces))


def csv(rows, order=BY_SERIES, header=True):
    rows = rows.sort(order).drop("area").cast({"fecha_defuncion": pl.String})
    rows.write_csv(text := io.BytesIO(), quote_style="non_numeric", include_header=header)
    return text.getvalue()


def write_whole(path):
    """Every day from 2015 to yesterday: over 7 million rows."""
    yesterday = dt.date.today() - dt.timedelta(1)
    with path.open("wb") as file:
        for number, rows in enumerate(series(dt.date(2015, 1, 1), yesterday)):
            file.write(csv(rows, BY_AREA, header=not number))


if __name__ == "__main__":
    write_whole(Path(sys.argv[1]))
