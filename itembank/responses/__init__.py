"""A file of candidates' item scores, turned into a file of results."""

from itembank.responses.scoring import score_file

__all__ = ["score_file"]
