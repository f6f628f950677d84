"""Files in, items out: `files` → `columns` → `reading` → `planning` → `saving`. `services` joins them."""
