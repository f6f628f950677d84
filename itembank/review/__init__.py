"""Review: what waits for it, what is said in it, and changes that it holds back."""
