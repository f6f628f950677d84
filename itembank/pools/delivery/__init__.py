"""Publishing pools, assigning their forms to candidates, and withdrawing forms."""
