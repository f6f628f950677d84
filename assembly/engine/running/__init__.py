"""What every method is given: its name and parameters, the refusals before it, and its stop and progress."""
