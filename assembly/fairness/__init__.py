"""How much it matters which form a candidate gets: the standard, a forecast from a blueprint, and a pool's figures."""
