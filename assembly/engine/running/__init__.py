"""What surrounds any method: its name and parameters, the refusals before it, and its stop and progress."""
