"""What a sitting says about the items: their statistics, the parameters of pretest items, and the source of a leak."""
