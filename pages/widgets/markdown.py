"""Text written so that Streamlit's Markdown shows it as it is."""

import re

OWN_ADDRESSES = (
    "https://open-meteo.com/",
    "https://creativecommons.org/licenses/by/4.0/",
    "https://momo.isciii.es/public/momo/data",
)
"""The addresses that the app's own phrases give. Only these, whole and exact, become links."""

_OWN_ADDRESS = re.compile(rf"(?<![^\s(])({'|'.join(map(re.escape, OWN_ADDRESSES))})(?![^\s)])")
_LINE_BREAK = re.compile(r"[\r\n]+")
_SYNTAX = re.compile(r"[\\`*_{}\[\]<>#|~$&!:@=]|^[-+]|(?<=\d)[.)](?=[ \t]|$)")

# Streamlit looks for these after it has removed the backslashes, but only within one run of text.
# So each is cut in two by an empty span, which adds no character to what is read or copied.
_EMPTY_SPAN = ":color[]"
_PLACE_TO_CUT = re.compile(
    r"""
      (?<=:)(?=[\w+-]*[:/])  # http://, :smile: and :material/home:
    | (?<=w)(?=ww\.)         # www.
    | (?<=@)                 # an e-mail address
    | (?<=-)(?=[->])         # -- and ->, which would be drawn as a dash and an arrow
    | (?<=<)(?=-)            # <-
    | (?<=[<>~])(?==)        # <=, >= and ~=
    """,
    re.IGNORECASE | re.VERBOSE,
)


def escaped(text: str) -> str:
    """One line of Markdown in which nothing becomes a link, a picture, a symbol or a style."""
    line = _LINE_BREAK.sub(" ", text).strip(" \t")
    return "".join(
        f"<{part}>" if part in OWN_ADDRESSES else _inert(part) for part in _OWN_ADDRESS.split(line)
    )


def _inert(text: str) -> str:
    return _EMPTY_SPAN.join(_SYNTAX.sub(r"\\\g<0>", piece) for piece in _PLACE_TO_CUT.split(text))
