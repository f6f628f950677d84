"""Runs and jobs on django-q. Rows say what is to be done and by whom; a task only wakes a worker."""
