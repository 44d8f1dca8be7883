"""Small files beside the store, through which processes learn what an update is doing."""

import json
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Literal
from uuid import uuid4

from filelock import Timeout

from ...base.i18n import Text, say
from ...store.writer import update_lock


@dataclass(frozen=True)
class Progress:
    """The update that is running, or the last one."""

    dataset: str
    state: str = "running"
    """Then `done`, `failed`, or `unreachable` if there was no network."""
    started: float = field(default_factory=time.time)
    finished: float = 0
    share: float = 0
    message: Text = field(default_factory=lambda: say("step.starting"))
    notes: tuple[Text, ...] = ()
    overridable: bool = False
    """Whether the checks refused something that the owner could accept."""
    missing: Sequence[str] = ()
    """The tables that did not arrive, or were refused."""
    held_back: bool = False
    """Whether some country kept its stored figures."""
    changed: bool = False
    """Whether it has changed any stored figure so far."""

    @property
    def running(self) -> bool:
        return self.state == "running"

    @property
    def stored(self) -> Literal["all", "part", "nothing"]:
        """How much an update that has ended stored of what it went for."""
        if self.state == "done" and not (self.missing or self.held_back):
            return "all"
        return "part" if self.changed else "nothing"

    def ended(self, state: str, message: Text) -> "Progress":
        return replace(self, state=state, message=message, finished=time.time(), share=1)


def record(path: Path, progress: Progress) -> None:
    write(path, "update", asdict(progress))


def progress(path: Path) -> Progress | None:
    found = _recorded(path)
    if found and found.running:
        with suppress(Timeout, OSError), update_lock(path, 0):
            found = _recorded(path)  # it may have ended a moment ago
            if found and found.running:
                key = "update.interrupted_partly" if found.changed else "update.interrupted"
                stopped = found.ended("failed", say(key))
                return replace(stopped, finished=found.started)
    return found


def write(path: Path, name: str, content: object) -> None:
    """Replace a file in one step. An update does not fail for want of its journal."""
    draft = Path(f"{path}.{name}.{uuid4().hex}")
    with suppress(OSError):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_text(json.dumps(content), "utf-8")
            draft.replace(f"{path}.{name}.json")
        finally:
            draft.unlink(missing_ok=True)


def read(path: Path, name: str) -> Any:
    with suppress(OSError, ValueError):
        return json.loads(Path(f"{path}.{name}.json").read_text("utf-8"))
    return None


def _recorded(path: Path) -> Progress | None:
    found = read(path, "update")
    with suppress(TypeError, KeyError):
        notes = tuple(Text(**note) for note in found["notes"])
        return Progress(**found | {"message": Text(**found["message"]), "notes": notes})
    return None
