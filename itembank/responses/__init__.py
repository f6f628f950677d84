"""Candidates' answers and item scores: reading them from a file, marking them, and scoring them."""
