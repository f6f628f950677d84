"""`auto`: a table of strategies, and one loop that gives each turn to the one whose forms cost least."""
