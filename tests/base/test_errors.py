import re

import pytest

from core import api
from core.base.errors import BadRequest, Failure, NoData
from core.base.settings import ROOT


def test_every_error_that_the_program_raises_has_one_of_the_three_kinds():
    sources = [*ROOT.glob("core/**/*.py"), *ROOT.glob("pages/**/*.py")]
    of_no_kind = re.compile(r"MonitorError\(|class \w+\(MonitorError\)")
    found = [path.name for path in sources if of_no_kind.search(path.read_text("utf-8"))]
    assert found == ["errors.py"]


def test_the_kind_tells_a_gap_from_a_mistake_and_from_a_failure(sample, tmp_path):
    with pytest.raises(NoData):
        api.weekly_excess(sample, api.Selection(), 1990)
    with pytest.raises(BadRequest):
        api.weekly_excess(sample, api.Selection(regions="Atlantis"), 2019)
    (tmp_path / "rubbish.duckdb").write_bytes(b"rubbish")
    with pytest.raises(Failure):
        api.open_store(tmp_path / "rubbish.duckdb")
