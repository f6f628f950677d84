"""Records to a plan: what an import would change in a bank. Nothing here writes."""
