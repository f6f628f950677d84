"""Files in, items out: bytes → `tables` → `columns` → `records` → `planning` → `saving`. `services` joins them."""
