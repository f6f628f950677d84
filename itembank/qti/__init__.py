"""QTI 2.1 and 3.0 content packages."""

from itembank.qti.packaging import package

__all__ = ["package"]
