"""`auto`: the paper's frame of a start, add steps and delete steps, with parts chosen by what each yields here."""
