"""Blueprints, rules and the runs that turn them into pools."""
