"""Fits more disjoint forms into a bank than adding them one by one does, by rearranging all of them."""
