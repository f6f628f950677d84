"""REST routes for banks, items, pools, forms and assignment."""
