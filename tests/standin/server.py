"""The server, and the ways to make it misbehave."""

import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import polars as pl

from . import erviss, eurostat, ine, open_meteo


@dataclass
class Answer:
    status: int = 200
    body: str | bytes = b""
    headers: dict = field(default_factory=dict)
    """A header set to None is left out. A `status` of 0 hangs up without a word."""

    def __post_init__(self):
        self.body = self.body.encode() if isinstance(self.body, str) else self.body


class StandIn(ThreadingHTTPServer):
    def __init__(self, tables):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.tables = dict(tables)
        self.files = erviss.files()
        """Other bodies, by path."""
        self.stamp = "2021-03-01T23:00:00+0100"
        self.queued_from, self.refused_above = 500_000, 5_000_000
        self.renamed = {}
        """By Eurostat's table, the new name of each dimension that has one."""
        self.habits = ine.Habits()
        self.weather = open_meteo.Weather()
        self.closing = threading.Event()
        self.remember = False
        self.asked = []
        self.url = f"http://127.0.0.1:{self.server_port}"
        self._faults, self._answers = [], {}

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()

    @property
    def environment(self):
        """Every address that the program can ask, on loopback."""
        return {
            "MORTALITY_OFFLINE": "0",
            "MORTALITY_EUROSTAT_URL": f"{self.url}/eurostat",
            "MORTALITY_INE_URL": f"{self.url}/ine",
            "MORTALITY_INE_FILES_URL": f"{self.url}/ine-files",
            "MORTALITY_WORLD_URL": f"{self.url}/world.csv",
            "MORTALITY_ECDC_URL": f"{self.url}/ecdc.csv",
            "MORTALITY_ERVISS_URL": f"{self.url}/erviss",
            "MORTALITY_MOMO_URL": f"{self.url}/momo",
            "MORTALITY_WEATHER_URL": f"{self.url}/weather/archive",
            "MORTALITY_FORECAST_URL": f"{self.url}/weather/forecast",
            "MORTALITY_WEATHER_KEY": "",
            "MORTALITY_SNAPSHOT_URL": "",
            "NO_PROXY": "127.0.0.1",
        }

    def fail(self, part, fault, times=10**6):
        """Answer addresses that hold `part` with `(status, body)`, or `fault(the right answer)`."""
        self._faults.append([part, fault, times])

    def hold(self, part):
        """Keep silent at addresses that hold `part`, until the event that this returns is set."""
        released = threading.Event()

        def when_released(answer):
            while not (released.wait(0.02) or self.closing.is_set()):
                pass
            return answer

        self.fail(part, when_released)
        return released

    def mend(self):
        self._faults.clear()
        self.renamed.clear()

    def next_release(self):
        """Eurostat catches up with INE's estimates, under a new stamp."""
        deaths, estimates = self.tables["demo_r_mwk2_05"], self.tables["35179"]
        later = estimates.filter(pl.col("period") > deaths["period"].max())
        self.tables["demo_r_mwk2_05"] = pl.concat([deaths, later])
        self.stamp = "2099-01-01T23:00:00+0100"
        self._answers = {key: kept for key, kept in self._answers.items() if "/ine" in key}

    def count(self, part):
        return sum(part in address for address in self.asked)

    def answer(self, address):
        self.asked.append(address)
        for entry in self._faults:
            part, fault, times = entry
            if part in address and times:
                entry[2] -= 1
                return fault(self._right(address)) if callable(fault) else Answer(*fault)
        return self._right(address)

    def _right(self, address):
        if address.startswith("/delay/"):  # /delay/TABLE/SECONDS makes its next reply that slow
            table, seconds = address.split("/")[2:]
            self.fail(table, lambda answer: time.sleep(float(seconds)) or answer, times=1)
            return Answer(200, "delayed")
        if address == "/requests":
            return Answer(200, str(self.count("/eurostat") + self.count("/ine")))
        if address.startswith("/weather/"):  # every request counts against its limits
            return Answer(*self._route(address))
        if address not in self._answers or not self.remember:
            self._answers[address] = self._route(address)
        return Answer(*self._answers[address])

    def _route(self, address):
        parts = urlsplit(address)
        folder, _, name = parts.path.rpartition("/")
        query = parse_qs(parts.query)
        if name == "next-release":
            self.next_release()
            return 200, "released"
        if folder == "/eurostat/statistics/1.0/data":
            return eurostat.answer(self, name, query)
        if folder == "/weather":
            return self.weather.answer(name, {key: values[0] for key, values in query.items()})
        if folder == "/ine/DATOS_TABLA":
            return ine.series(self, name, query)
        if folder == "/ine-files/csv_bdsc":
            wrong = {"Content-Type": "text/plain;charset=ISO-8859-15"}
            return *ine.csv_file(self, name.removesuffix(".csv")), wrong
        return (200, self.files[parts.path]) if parts.path in self.files else ine.NOT_FOUND


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        answer = self.server.answer(self.path)
        if answer.status:
            with suppress(ConnectionError):
                self.send_response(answer.status)
                for name, value in ({"Content-Length": len(answer.body)} | answer.headers).items():
                    if value is not None:
                        self.send_header(name, value)
                self.end_headers()
                self.wfile.write(answer.body)

    def log_message(self, *_):
        pass
