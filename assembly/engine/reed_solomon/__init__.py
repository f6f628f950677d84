"""Forms named by the codewords of a Reed-Solomon code keep the overlap limit with no pair compared."""
