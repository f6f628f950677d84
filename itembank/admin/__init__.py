from itembank.admin import banks, delivery, items  # noqa: F401
