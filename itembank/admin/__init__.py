from itembank.admin import banks, delivery, images, items, stimuli  # noqa: F401
