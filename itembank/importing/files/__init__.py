"""Bytes to a table of text: encodings, delimiters, workbooks, other programs' files, and the limits on size."""
