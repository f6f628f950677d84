"""Arrays in, forms out. Imports no Django."""
