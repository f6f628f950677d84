"""Linear and integer programs over the rules for one form."""
