"""Chooses between a Reed-Solomon code and a linear code, and fills a pool from either."""
