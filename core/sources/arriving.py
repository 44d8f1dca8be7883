"""The body of an HTTP reply while it arrives, within limits of size and time."""

import gzip
import io
import time
from typing import IO, Any, cast

import requests

from ..base.errors import Failure


class Unavailable(Failure):
    """A source gave no data, as opposed to faulty data."""


class Arriving(io.RawIOBase):
    def __init__(self, response: requests.Response, host: str, limit: int, seconds: float) -> None:
        self.host, self.status, self.headers = host, response.status_code, response.headers
        stated = self.headers.get("Content-Length", "")
        self.length = int(stated) if stated.isdecimal() else None
        self._raw, self._limit, self._deadline = response.raw, limit, time.monotonic() + seconds
        self.size = 0
        """How many bytes have been read."""
        self._buffered = io.BufferedReader(self, 1 << 18)

    @property
    def share(self) -> float | None:
        """How much has arrived, if the server said how much there is."""
        return self._raw.tell() / self.length if self.length else None

    def start(self) -> bytes:
        """The first bytes, which stay to be read."""
        return self._buffered.peek()

    def unpacked(self) -> IO[bytes]:
        """Some servers send a gzip as a file, and not as an encoding."""
        packed = self.start().startswith(b"\x1f\x8b")
        return cast(IO[bytes], gzip.GzipFile(fileobj=self._buffered)) if packed else self._buffered

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        # `read1` returns whatever has come, so that a trickle cannot outlast the deadline.
        chunk = self._raw.read1(len(buffer), decode_content=True)
        self.size += len(chunk)
        self.check_size(self.size)
        if time.monotonic() > self._deadline:
            raise Unavailable("net.timeout", host=self.host)
        buffer[: len(chunk)] = chunk
        return len(chunk)

    def check_size(self, size: int) -> None:
        if size > self._limit:
            raise Unavailable("net.too_large", host=self.host, limit=self._limit / 1e6)
