"""Stored responses and their results: importing, rescoring, releasing, reporting and erasing."""
