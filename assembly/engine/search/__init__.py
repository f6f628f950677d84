"""The compiled add step: draw a form, then swap items until it meets the rules and fits the pool."""
