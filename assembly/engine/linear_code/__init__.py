"""A code for long forms, whose codewords leave a choice of items in each slot."""
