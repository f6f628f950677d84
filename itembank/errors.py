"""The error that a user can fix. Commands, pages and the API show its message and no traceback."""


class UserError(Exception):
    """Its message names the cause and the remedy."""
