"""What each column of a table holds, and which layout its parameters are in."""
