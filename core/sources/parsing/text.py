"""Text however it was saved: one encoding, one line end, and labels without their accidents."""

import codecs
import json
import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from ...base.errors import BadRequest
from .. import limits

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What Excel writes as "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)" in western Europe.
_CODE_PAGES = ("cp1252", "mac_roman", "cp850")
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\ufeff]")
_PIECE = 1 << 22


def as_utf8(content: bytes) -> bytes:
    """The text in UTF-8 with line feeds. A file that already is so is not copied."""
    if encoding := _wide_encoding(content):
        try:
            content = content.decode(encoding).encode()
        except UnicodeError as error:
            raise BadRequest("file.damaged") from error
    elif not _is_utf8(content):
        content = _from_code_page(content).encode()
    return content.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in content else content


def is_json(content: bytes) -> bool:
    """In any encoding."""
    start = content[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return re.match(rb'\s*(\{\s*["}]|\[\s*[{\]])', start) is not None


def parse_json(content: bytes, expected: Callable[[Any], bool] | None = None) -> Any:
    """A JSON document, unless it is a service's error message or not of the `expected` kind."""
    limits.check("json", len(content))
    limits.check("values", sum(map(content.count, (b",", b"[", b"{"))))
    try:
        document = json.loads(as_utf8(content).decode("utf-8-sig"))
    except json.JSONDecodeError as error:
        raise BadRequest("file.bad_json", line=error.lineno) from error
    except (RecursionError, ValueError) as error:
        raise BadRequest("file.damaged") from error
    if isinstance(document, dict) and not document.keys() & {"dimension", "Data"}:
        fault = document.get("error") or document.get("warning") or document.get("status")
        fault = fault[0] if isinstance(fault, list) and fault else fault
        if fault:
            fault = document.get("reason", fault) if fault is True else fault
            said = fault.get("label", fault) if isinstance(fault, dict) else fault
            raise BadRequest("file.error_reply", text=quoted(said, 200))
    if expected and not expected(document):
        raise BadRequest("file.unknown_json")
    return document


def tidy(label: str) -> str:
    """A label with composed accents, single spaces and nothing invisible."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", label)).split())


@lru_cache(maxsize=4096)
def bare(label: str) -> str:
    """A label in lower case and without accents, for comparing."""
    if label.isascii():
        return tidy(label).lower()
    letters = unicodedata.normalize("NFKD", tidy(label).casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def quoted(label: object, longest: int = 60) -> str:
    """A file's own words, short and printable enough for a message."""
    text = "".join(filter(str.isprintable, tidy(str(label)[: longest * 4])))
    return text if len(text) <= longest else f"{text[:longest]}…"


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:64]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > len(start) / 3:
            return encoding
    return None


def _is_utf8(content: bytes) -> bool:
    if content.isascii():
        return True
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), _PIECE):
            decoder.decode(content[start : start + _PIECE])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _from_code_page(content: bytes) -> str:
    start = content[:_PIECE]
    # Western words have accents here and there. Whole words of other bytes are another script.
    strays = start.decode("utf-8", "surrogateescape")
    if b"\0" not in start and re.search("[\udc80-\udcff]{4}", strays) and start[:4] != b"%PDF":
        raise BadRequest("file.encoding")
    if _UTF8_LETTER.search(start):  # UTF-8 with some letters pasted in from elsewhere
        return re.sub(
            "[\udc80-\udcff]",
            lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"),
            content.decode("utf-8", "surrogateescape"),
        )

    def likely_letters(page: str) -> int:
        return len(re.findall("[áéíóúñüçàèòäöÁÉÍÓÚÑ](?<=[A-Za-z].)", start.decode(page, "replace")))

    return content.decode(max(_CODE_PAGES, key=likely_letters), "replace")
