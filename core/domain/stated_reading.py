"""How a plain table is to be read, as its owner states it with the flags of `import`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ..base.arguments import one_of, wrong_argument
from ..base.errors import BadRequest

Pairs = tuple[tuple[str, str], ...]
_Given = Mapping[str, object] | Iterable[str | tuple[str, object]] | str

IGNORE = "ignore"
MEASURED = ("deaths", "population", "temperature")
ROLES = (
    *("region", "sex", "age"),
    *("year", "week", "date", "start", "end", "month", "day"),
    *MEASURED,
    *("minimum", "maximum", "hour", "provisional", "estimated", IGNORE),
)
ACROSS = ("region", "sex", "age", "year", "week", "date", "start", "end", "day")
"""The roles whose values can stand in the header."""
SETTINGS: dict[str, tuple[str, ...]] = {
    "region": (),
    "sex": (),
    "age": (),
    "year": (),
    "measure": MEASURED,
    "unit": ("thousands", "tenths", "kelvin", "fahrenheit"),
    "missing": (),
    "male": (),
    "female": (),
    "both": (),
    "unknown": (),
    "absent": ("0",),
    "counts": ("new", "rows"),
    "repeats": ("sum", "once"),
    "weeks": ("cut", "cut-sunday", "american"),
}
"""The values that each name of `--set` takes. One that has none listed takes any text."""
OF_ROWS_TOGETHER = ("absent", "counts", "repeats", "weeks")
"""The settings that say what the rows of a table of deaths mean together."""
SEX_CODES = ("male", "female", "both", "unknown")
CODES = ("missing", *SEX_CODES)
"""The settings that can have several values."""


@dataclass(frozen=True, init=False)
class StatedReading:
    """What a plain table's header leaves unsaid. Each argument is one flag of `import`.

    `columns` gives the header for a role, `settings` what the file leaves out, and `where` the
    value that a column has in the rows to be read. Each is a mapping, whose values can be lists,
    or texts such as `"Type=Weighted"`. `across` is the role whose values are the remaining headers.
    """

    columns: Pairs
    settings: Pairs
    where: Pairs
    across: tuple[str, ...]

    def __init__(
        self,
        columns: _Given = (),
        settings: _Given = (),
        where: _Given = (),
        across: str | Iterable[str] = (),
    ) -> None:
        roles = [(one_of(role, ROLES), header) for role, header in _pairs("column", columns)]
        values = [_setting(name, value) for name, value in _pairs("set", settings)]
        vars(self).update(
            columns=_one_each("column", roles, but_for=(IGNORE,)),
            settings=_one_each("set", values, but_for=CODES),
            where=tuple(dict.fromkeys(_pairs("where", where))),
            across=tuple(dict.fromkeys(one_of(role, ACROSS) for role in _listed(across or ()))),
        )

    def __bool__(self) -> bool:
        return bool(self.flags)

    @property
    def flags(self) -> Pairs:
        """Each flag with its argument, as `("--set", "region=Soria")`."""
        pairs = {"--column": self.columns, "--where": self.where, "--set": self.settings}
        found = [(flag, "=".join(pair)) for flag, some in pairs.items() for pair in some]
        return (*(("--across", role) for role in self.across), *found)

    def setting(self, name: str) -> str | None:
        return dict(self.settings).get(name)

    def codes(self, name: str) -> list[str]:
        """All the values of a setting that can be repeated."""
        return [value for setting, value in self.settings if setting == name]

    def amended(self, later: "StatedReading") -> "StatedReading":
        """Both readings. Where they speak of the same role, column or setting, the later holds."""
        roles = {role for role, _ in later.columns} - {IGNORE}
        headers = {header for _, header in later.columns}
        names = {name for name, _ in later.settings} - {*CODES}
        columns = [pair for pair in self.columns if pair[0] not in roles and pair[1] not in headers]
        return StatedReading(
            [*columns, *later.columns],
            [*(pair for pair in self.settings if pair[0] not in names), *later.settings],
            [*self.where, *later.where],
            [*self.across, *later.across],
        )


def from_flags(flags: Iterable[tuple[str, str]]) -> StatedReading:
    """The reading that has these `flags`."""
    arguments: dict[str, list[str]] = {"--column": [], "--set": [], "--where": [], "--across": []}
    for flag, argument in flags:
        arguments[flag].append(argument)
    return StatedReading(*arguments.values())


def _listed(given: object) -> list[object]:
    return [*given] if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _pairs(flag: str, given: object) -> list[tuple[str, str]]:
    pairs = []
    for item in given.items() if isinstance(given, Mapping) else _listed(given or ()):
        if isinstance(item, str):
            if "=" not in item:
                raise BadRequest(f"stated.form.{flag}", text=item)
            name, _, value = item.partition("=")
            pairs.append((name, value))
        elif isinstance(item, tuple | list) and len(item) == 2:
            pairs += [(str(item[0]), str(value)) for value in _listed(item[1])]
        else:
            raise wrong_argument(flag, given, "pairs")
    return pairs


def _setting(name: str, value: str) -> tuple[str, str]:
    name = one_of(name, SETTINGS)
    if not value.strip():
        raise BadRequest("stated.no_value", name=name)
    return name, one_of(value, SETTINGS[name]) if SETTINGS[name] else value.strip()


def _one_each(flag: str, pairs: list[tuple[str, str]], *, but_for: tuple[str, ...]) -> Pairs:
    firsts: dict[str, str] = {}
    for name, value in pairs:
        if name not in but_for and firsts.setdefault(name, value) != value:
            raise BadRequest(
                "stated.twice", flag=f"--{flag} {name}", first=firsts[name], second=value
            )
    return tuple(dict.fromkeys(pairs))


UNSTATED = StatedReading()
PLACE_TO_NAME = StatedReading(settings={"region": "NAME"})
"""The one choice that a refusal offers for its user to complete."""
