import re
import subprocess
import sys
import tomllib
import zipfile

from core.base.settings import ROOT


def test_the_pins_agree_with_the_package():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    floors = dict(need.split(">=") for need in project["dependencies"])
    pins = dict(re.findall(r"^(\S+)==(\S+)", (ROOT / "requirements.txt").read_text(), re.M))
    assert pins.keys() == floors.keys()
    assert all(pins[name].startswith(floor) for name, floor in floors.items())


def test_the_wheel_keeps_to_one_package_and_works_outside_the_checkout(
    tmp_path, use, sample, monkeypatch
):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        names = wheel.namelist()
    assert {name.split("/")[0].split("-")[0] for name in names} == {"mortality_monitor"}
    assert "mortality_monitor/.streamlit/config.toml" in names
    assert not [name for name in names if "duckdb" in name]

    use(sample)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    entry = "from mortality_monitor.core.cli import main; main()"
    words = [sys.executable, "-c", entry, "metric", "rate", "--years", "2019"]
    result = subprocess.run(words, cwd=tmp_path, check=True, capture_output=True, text=True)
    assert len(result.stdout.splitlines()) == 1 + 52
