from itembank.admin import assignments, audit, banks, images, items, stimuli, tokens  # noqa: F401
from itembank.admin.pools import pool  # noqa: F401
