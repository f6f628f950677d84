"""Pools of forms: their rows, the JSON that they store, and their delivery."""
