"""Importing a file that was uploaded: the choices, the preview, and the task that does the work."""
