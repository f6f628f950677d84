"""Publishing pools, handing their forms to candidates, and withdrawing forms."""
