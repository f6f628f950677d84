"""A pool as a clique in the graph of forms: its index, how it is built up, and searches for a large one."""
