import subprocess
import sys
import tomllib
import zipfile

from packaging.requirements import Requirement

from core.base.settings import ROOT, VERSION


def test_the_pins_agree_with_the_package():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    floors = {need.name: need for need in map(Requirement, project["dependencies"])}
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if line and not line.startswith("#")]
    assert {pin.name for pin in pins} == floors.keys()
    for pin in pins:
        (pinned,) = pin.specifier
        assert pinned.version in floors[pin.name].specifier
        assert floors[pin.name].marker in (None, pin.marker)


def test_without_scikit_misc_only_vienna_is_missing_and_says_why(use, sample, command, monkeypatch):
    use(sample)
    monkeypatch.setitem(sys.modules, "skmisc", None)
    result = command("excess", "--year", 2019, "--baseline", "vienna")
    assert (result.exit_code, "pip install scikit-misc" in result.stderr) == (1, True)
    result = command("backtest", "--years", 2019)
    assert "seasonal" in result.stdout
    assert "vienna" not in result.stdout
    assert "scikit-misc" in result.stderr


def test_without_vl_convert_the_bulletin_has_all_but_its_charts(
    use, sample, command, monkeypatch, tmp_path
):
    use(sample)
    monkeypatch.setitem(sys.modules, "vl_convert", None)
    assert command("bulletin", "--output", tmp_path / "week.html").exit_code == 0
    page = (tmp_path / "week.html").read_text("utf-8")
    assert "pip install vl-convert-python" in page
    assert "Madrid" in page
    assert "<figure" not in page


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
    assert f"mortality_monitor-{VERSION}.dist-info/METADATA" in names
    words = [sys.executable, "-c", entry, "--version"]
    result = subprocess.run(words, cwd=tmp_path, check=True, capture_output=True, text=True)
    assert result.stdout == f"mortality-monitor {VERSION}\n"
