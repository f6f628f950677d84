"""The coded start: forms named by the words of a Reed-Solomon code keep the overlap limit with no pair compared."""
