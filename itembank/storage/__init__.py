"""Reading and locking rows in bulk, as delivery, export and assembly all need to."""
