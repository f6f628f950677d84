"""Where adding forms one by one strands items: all forms are rearranged at once."""
