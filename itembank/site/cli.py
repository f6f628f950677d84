"""The `itembank` command, which is also `manage.py`."""

import os
import sys

from itembank import __version__
from itembank.errors import UserError


def main() -> None:
    if sys.argv[1:] in (["--version"], ["version"]):
        # Django would give its own.
        print(__version__)
        return
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "itembank.site.settings")
    from django.core.management import execute_from_command_line

    try:
        execute_from_command_line(sys.argv)
    except UserError as error:
        sys.exit(str(error))


def invocation() -> str:
    """What the user typed before the command's name, for messages that say what to type next."""
    if not sys.argv[0].endswith("manage.py"):
        return "itembank"
    return f"{'uv run' if 'UV_RUN_RECURSION_DEPTH' in os.environ else 'python'} {sys.argv[0]}"
