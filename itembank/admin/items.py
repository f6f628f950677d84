"""The item pages."""
