from unittest.mock import patch

from assembly.rules import KINDS


def temporary_kinds():
    """On leaving, the registry is as it was."""
    return patch.dict(KINDS)
