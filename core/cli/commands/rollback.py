import click

from ...base.i18n import say
from ...base.settings import store_path
from ...store.rollback import roll_back
from ..output import tell


@click.command("rollback")
def command() -> None:
    """Undo the last update or import. Run it again to redo that."""
    roll_back(store_path())
    tell(say("rollback.done"))
