"""Committing a snapshot to a branch of the owner's git remote."""

import os
import re
import subprocess
import tempfile
from pathlib import Path
from urllib.parse import unquote

from ...base.errors import BadRequest, Failure
from ...base.settings import APP_NAME, offline
from . import manifest
from .export import write_snapshot
from .tables import BULLETIN

_SECONDS = 300
# What would point git at the repository that this program happens to be run from.
_OF_ANOTHER_REPOSITORY = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY")


def configured_remote() -> str:
    return os.environ.get("MORTALITY_SNAPSHOT_REMOTE", "").strip()


def configured_branch() -> str:
    return os.environ.get("MORTALITY_SNAPSHOT_BRANCH", "").strip() or "snapshots"


def publish(files: dict[str, bytes], remote: str, branch: str) -> bool:
    """Add one commit to the branch, never by force. False if it had these figures already."""
    if not remote:
        raise BadRequest("snapshot.no_remote")
    if (local := Path(remote).expanduser()).is_dir():
        remote = str(local.resolve())
    elif offline() and not remote.startswith("file://"):
        raise Failure("net.offline")
    reference = f"refs/heads/{branch}"
    with tempfile.TemporaryDirectory(prefix="mortality-", ignore_cleanup_errors=True) as folder:

        def git(*words: str) -> str:
            return _git(words, folder, remote)

        git("init", "--quiet")
        if git("ls-remote", "origin", reference):
            git("fetch", "--quiet", "--depth=1", "origin", reference)
            git("checkout", "--quiet", "--detach", "FETCH_HEAD")
        write_snapshot(files, Path(folder))
        git("add", "--all", "--force")
        # A provider's new stamp on the same figures changes only the manifest, and another machine
        # may draw the same bulletin in other bytes. Neither is news.
        changed = git("diff", "--cached", "--name-only").splitlines()
        if all(name == manifest.NAME or BULLETIN.fullmatch(name) for name in changed):
            return False
        git("commit", "--quiet", "--message", "Update the mortality snapshot")
        git("push", "--quiet", "origin", f"HEAD:{reference}")
    return True


def _git(words: tuple[str, ...], folder: str, remote: str) -> str:
    """The remote goes by the environment, so that no password is in a file or a process list."""
    settings = {
        "remote.origin.url": remote,
        "user.name": "Mortality Monitor",
        "user.email": f"{APP_NAME}@localhost",
        "commit.gpgsign": "false",
    }
    environment = {k: v for k, v in os.environ.items() if k not in _OF_ANOTHER_REPOSITORY}
    first = int(environment.get("GIT_CONFIG_COUNT") or 0)
    for number, (name, value) in enumerate(settings.items(), first):
        environment |= {f"GIT_CONFIG_KEY_{number}": name, f"GIT_CONFIG_VALUE_{number}": value}
    environment |= {"GIT_CONFIG_COUNT": str(first + len(settings)), "GIT_TERMINAL_PROMPT": "0"}
    try:
        done = subprocess.run(
            ["git", *words],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_SECONDS,
        )
    except FileNotFoundError:
        raise Failure("snapshot.no_git") from None
    except subprocess.TimeoutExpired:
        raise Failure("snapshot.git_timeout", seconds=_SECONDS) from None
    if done.returncode:
        raise Failure("snapshot.git", cause=_redacted(done.stderr, remote))
    return done.stdout.strip()


def _redacted(message: str, remote: str) -> str:
    login = re.search(r"://(.*)@", remote)
    secrets = [*(login[1].split(":") if login else []), remote.partition("?")[2]]
    for secret in sorted({*secrets, *map(unquote, secrets)} - {"", "git"}, key=len, reverse=True):
        message = message.replace(secret, "***")
    return " ".join(re.sub(r"://\S*@", "://", message).split())[:400]
