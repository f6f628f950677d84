"""New forms from valid ones, by swaps that never break a rule."""
