"""`auto`: the paper's frame of a start, add steps and delete steps, with the steps chosen by what each yields here."""
