from itembank.admin import assignments, audit, banks, delivery, images, items, stimuli  # noqa: F401
