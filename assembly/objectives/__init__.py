"""What a blueprint's objective asks of the search, and the bounds that the best pool found has reached."""
