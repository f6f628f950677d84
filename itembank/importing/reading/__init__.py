"""Tables to records: what the files of one import say about each item and stimulus."""
