"""Blueprints as plain data, and their way from files and rows to a `Problem`."""
