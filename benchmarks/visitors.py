"""A public server's memory under 20 visitors, of whom five do the heaviest things allowed.

`python -m benchmarks.visitors [each | spain | provinces] [STORE]`: `each` measures those things
one by one, and a dataset's name has a visitor update it while the others browse. A STORE that has
every dataset spares building one.
"""

import datetime as dt
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import product
from pathlib import Path

from core.base import visitors
from core.domain.datasets import DATASETS
from core.ingest.files import import_files
from core.store.merge import save

from .common import REAL, report, ten_spains
from .driver import ROOT, Server, serving
from .load import session
from .update import finish, measured, stand_in
from .visitor import Visitor

LIMIT = 1_000_000_000
ORDINARY_VISITORS = 15
_PAGES = ["", "alerts", "mortality", "excess", "maps", "life_expectancy", "actuaries", "tables"]
_ALL_LINES = "mortality?compare=1&layout=series&metric=standardised-rate&years=2010-2019"


def download(
    address: str, *kinds: str, size: tuple[int, int] | None = None
) -> Callable[[Visitor], None]:
    """Open a page's first menu of downloads, and fetch these files."""

    def act(visitor: Visitor) -> None:
        visitor.open(address)
        visitor.set(visitor.shown("popover", "-download")[0], bool_value=True)
        if size:
            visitor.set(visitor.shown("selectbox", ":size:")[0], string_value="Custom")
            for side, pixels in zip((":width", ":height"), size, strict=True):
                visitor.set(visitor.shown("number_input", side)[0], double_value=pixels)
        for kind in kinds:
            visitor.fetch(visitor.shown("download_button", f":{kind}")[0])

    return act


def plain_buttons(address: str, visitor: Visitor) -> None:
    visitor.open(address)
    for button in visitor.shown("download_button"):
        visitor.fetch(button)


def vienna_upload(visitor: Visitor) -> None:
    days = (dt.date(2020, 1, 5) - dt.timedelta(day) for day in range(visitors.UPLOAD_ROWS // 100))
    lines = (f"{day},{age},{age + 100}\n" for day, age in product(days, range(100)))
    visitor.open("excess?excess=vienna&own=1")
    visitor.upload(visitor.shown("file_uploader")[0], f"date,age,deaths\n{''.join(lines)}".encode())
    assert visitor.shown("vega_lite_chart"), visitor.shown("alert")


def page(address: str) -> Callable[[Visitor], None]:
    return partial(Visitor.open, address=address)


HEAVY: list[dict[str, Callable[[Visitor], None]]] = [
    {
        "Spain's deaths, Parquet": download("tables?table=deaths&whole=1", "parquet"),
        "240,000 rows, CSV": download("tables?table=deaths&years=2016-2019", "csv", "csv-es"),
        "all temperatures, Parquet": download("tables?table=temperatures&whole=1", "parquet"),
    },
    {
        "100,000 rows, Excel": download("tables?table=deaths&years=2018-2019&weeks=1-41", "xlsx"),
        "every province's excess, Excel": download(
            "tables?dataset=provinces&whole=1&metric=baseline-excess", "xlsx"
        ),
    },
    {
        "10,000 points, 4000 × 3000": download(
            _ALL_LINES, "png", "jpeg", "pdf", "html", size=(4000, 3000)
        ),
        "the world's map, PNG": download("maps?dataset=world", "png"),
        "the bulletin of the provinces": partial(plain_buttons, "?dataset=provinces"),
    },
    {
        "400,000 rows to the Vienna view": vienna_upload,
        "every year's alerts, with their feed": partial(plain_buttons, "alerts?years=2000-2020"),
        "the baselines' backtest": page("excess?excess=backtest&tested=2008-2019"),
        "the epidemic's backtest": page("spread"),
    },
    {
        "every community's life tables": page("life_expectancy?compare=1"),
        "every province's life tables": page("life_expectancy?dataset=provinces&compare=1"),
        "Europe's life tables": page("tables?dataset=europe&whole=1&metric=life-expectancy"),
        "every STMF country's rates": page("tables?dataset=stmf&whole=1&metric=standardised-crmr"),
        "heat and cold": page("temperature"),
        "heat and cold by province": page("temperature?dataset=provinces"),
    },
]
"""What each of the five does."""


def every_dataset(path: Path) -> Path:
    """The real data, MoMo's stand-in at full size, and a generated Spain as the user's own."""
    momo = path.with_name("momo.csv")
    subprocess.run([sys.executable, "-m", "tests.standin.momo", momo], cwd=ROOT, check=True)
    real = ["spain", "provinces", "europe", "stmf", "world", "temperature"]
    for source in (*(REAL / name for name in real), REAL / "ecdc/ecdc_2020-12-14.xlsx", momo):
        import_files(source, store=path)
    momo.unlink()
    save(path, [next(ten_spains())], origin="generated")
    return path


@contextmanager
def visiting(server: Server) -> Iterator[Visitor]:
    with session(server) as socket:
        yield Visitor(server, socket)


def one_by_one(server: Server) -> None:
    with visiting(server) as visitor:
        visitor.open("")
        for title, act in (item for acts in HEAVY for item in acts.items()):
            with measured(title, server):
                act(visitor)


def update(dataset: str, store: Path, visitor: Visitor) -> None:
    for name in ("", "temperature", f"data?download={dataset}"):  # a server that has been in use
        visitor.open(name)
    since = time.time()
    button = next(one for one in visitor.shown("button") if one.label == "Update now")
    visitor.set(button, trigger_value=True)
    finish(store, since)


def all_at_once(server: Server, tasks: Sequence[dict[str, Callable[[Visitor], None]]]) -> None:
    """The ordinary visitors browse every dataset until the others have done."""
    errors: list[str] = []

    def attempt(title: str, act: Callable[[Visitor], None], visitor: Visitor) -> None:
        try:
            act(visitor)
        except (RuntimeError, OSError) as error:
            errors.append(f"{title}: {error}")

    def strain(acts: dict[str, Callable[[Visitor], None]]) -> None:
        for title, act in acts.items():
            with visiting(server) as visitor:
                attempt(title, act, visitor)

    def browse(seed: int) -> int:
        chance, pages = random.Random(seed), 0
        with visiting(server) as visitor:
            while not all(job.done() for job in heavy):
                view = f"dataset={chance.choice(list(DATASETS))}&sex={chance.choice('TMF')}"
                address = f"{chance.choice(_PAGES)}?{view}"
                attempt(address, page(address), visitor)
                pages += 1
                wait(heavy, chance.uniform(10, 50))  # reading
        return pages

    count = ORDINARY_VISITORS + len(tasks)
    with measured(f"{count} visitors", server) as peaks, ThreadPoolExecutor(count) as pool:
        heavy = [pool.submit(strain, acts) for acts in tasks]
        report("ordinary pages", sum(pool.map(browse, range(ORDINARY_VISITORS))))
        for job in heavy:
            job.result()
    report("errors", len(errors), *errors)
    report(f"RSS under {LIMIT // 10**6} MB", "yes" if peaks["rss"] < LIMIT else "NO")


def main(words: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as running:
        store = Path(folder, "mortality.duckdb")
        if words and Path(words[-1]).is_file():
            shutil.copyfile(words.pop(), store)
        else:
            every_dataset(store)
        settings = {"MORTALITY_PUBLIC": "1", "MORTALITY_OWNER_KEY": "unused"}
        if dataset := next((word for word in words if word in DATASETS), None):
            settings |= running.enter_context(stand_in(dataset=dataset))
        server = running.enter_context(serving(store, port=0, **settings))
        if dataset:
            all_at_once(server, [{"update": partial(update, dataset, store)}])
        elif "each" in words:
            one_by_one(server)
        else:
            all_at_once(server, HEAVY)


if __name__ == "__main__":
    main(sys.argv[1:])
