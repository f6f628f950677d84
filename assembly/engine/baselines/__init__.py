"""The three earlier methods that the paper compares with. It only cites them, so these are reconstructions."""
