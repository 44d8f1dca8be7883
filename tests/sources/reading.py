"""Reading made-up files, and looking at what came of them."""

import io
import shlex
import zipfile
from textwrap import dedent

import pytest

from core.base.errors import MonitorError
from core.domain.ages import Band
from core.domain.batch import joined
from core.domain.stated_reading import from_flags
from core.ingest.files import read_batches


def stated(flags):
    words = shlex.split(flags)
    return from_flags(zip(words[::2], words[1::2], strict=True))


def read(content, name="table.csv", flags=""):
    content = dedent(content).lstrip("\n").encode() if isinstance(content, str) else content
    return joined(read_batches(content, name, None, stated(flags)), name)


def table(header, *rows):
    return "\n".join([header, *rows])


def deaths(batch):
    """`{("own", "Norte", 202105): 3.0}`, for a table without sexes or ages."""
    rows = batch.deaths.select("dataset", "region", "year", "week", "deaths").rows()
    return {(dataset, region, year * 100 + week): n for dataset, region, year, week, n in rows}


def cells(batch):
    """`{"ES30 F 5-9 2020-W01": 3.0, "ES30 T 0+ 2020-01-01": 100.0}`."""
    found = {}
    for row in (*batch.deaths.to_dicts(), *batch.population.to_dicts()):
        when = row.get("date") or f"{row['year']}-W{row['week']:02}"
        key = f"{row['region']} {row['sex']} {Band(row['age_from'], row['age_to'])} {when}"
        assert key not in found
        found[key] = row.get("deaths", row.get("population"))
    return found


def notes(batch):
    return " ".join(note.en for note in batch.notes)


def temperatures(batch):
    """`{"ES417 2022-05-02": 15.2}`."""
    rows = batch.temperatures.select("area", "date", "temperature").rows()
    return {f"{area} {day}": value for area, day, value in rows}


def refusal(content, name="table.csv", flags=""):
    with pytest.raises(MonitorError) as caught:
        read(content, name, flags)
    assert str(caught.value).startswith(name)
    return str(caught.value)


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
