"""Reading made-up files, and looking at what came of them."""

import io
import zipfile
from textwrap import dedent

import pytest

from core.base.errors import MonitorError
from core.domain.ages import Band
from core.ingest.files import read_file


def read(content, name="table.csv"):
    return read_file(
        dedent(content).lstrip("\n").encode() if isinstance(content, str) else content, name
    )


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


def refusal(content, name="table.csv"):
    with pytest.raises(MonitorError) as caught:
        read(content, name)
    assert str(caught.value).startswith(name)
    return str(caught.value)


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
