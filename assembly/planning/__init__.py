"""Which items to write, so that a blueprint can keep a target exposure."""
