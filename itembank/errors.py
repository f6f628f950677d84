"""The error that a user can mend. Commands, pages and the API show its message and no traceback."""


class UserError(Exception):
    """Its message names the cause and the remedy."""
