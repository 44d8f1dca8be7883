"""The replies of an unfinished download, kept on disk so that the next try can go on from them."""

import hashlib
import json
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..http import Parameters


@dataclass(frozen=True)
class KeptReplies:
    """The replies from one release of a table. Those from another release are never found."""

    folder: Path
    stamp: str

    def has(self, request: Parameters) -> bool:
        return self._file(request).exists()

    def read(self, request: Parameters) -> bytes:
        return self._file(request).read_bytes()

    def keep(self, request: Parameters, content: bytes) -> None:
        """A download does not fail for want of room to keep its replies."""
        file = self._file(request)
        with suppress(OSError):
            self.folder.mkdir(exist_ok=True)
            draft = file.with_suffix(".draft")
            draft.write_bytes(content)
            draft.replace(file)

    def discard(self) -> None:
        """Remove the table's replies, whichever release they are from."""
        shutil.rmtree(self.folder, ignore_errors=True)

    def _file(self, request: Parameters) -> Path:
        digest = hashlib.sha256(json.dumps([self.stamp, request]).encode()).hexdigest()
        return self.folder / f"{digest[:32]}.json"
