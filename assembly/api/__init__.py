"""REST routes for blueprints and runs."""
