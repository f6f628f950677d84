"""From item scores to abilities, and from raw scores to conversion tables, in pure numpy."""

from itembank.scoring.estimates import Estimates, estimate_abilities

__all__ = ["Estimates", "estimate_abilities"]
