"""The `ITEMBANK` settings dictionary and its defaults."""

import math
from typing import Any

from django.conf import settings
from django.utils.module_loading import import_string

DEFAULTS: dict[str, Any] = {
    # Dotted path of the AdminSite instance to register with.
    "ADMIN_SITE": "django.contrib.admin.site",
    # Dotted path of a function that takes a user, and returns a queryset of the banks that they may reach.
    "BANK_ACCESS": "itembank.access.banks_by_group",
    # DRF classes, or their dotted paths, for users of the API. Neither list applies to delivery tokens.
    "API_AUTHENTICATION": [
        "rest_framework.authentication.BasicAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "API_THROTTLES": [],
    # Banks linked to a host's own tables, by bank name.
    "SOURCES": {},
    # Threads that a run uses when it names none; None means every core.
    "THREADS": None,
    "HEARTBEAT_SECONDS": 5,
    "DEAD_AFTER_SECONDS": 60,
    "CHECKPOINT_SECONDS": 30,
    "MAX_RESUMES": 3,
    # Memberships stored in one transaction; other writers get their turn between two.
    "BATCH_MEMBERSHIPS": 200_000,
    # The size that a database on another machine may reach, since its disk cannot be measured from here.
    "MAX_DATABASE_BYTES": None,
    # A refresh that would retire more than this share of the items in use waits for a person to confirm it.
    "REFRESH_RETIRE_SHARE": 0.05,
    # The home page warns of a published pool with less than this share of its forms left,
    "LOW_POOL_SHARE": 0.1,
    # of one with no exposure cap and an item in more than this share of its forms,
    "OVEREXPOSED_SHARE": 0.25,
    # and of items delivered more often than this, where no blueprint of their bank sets a limit.
    "OVEREXPOSED_DELIVERIES": 10_000,
    # Limits, set above real use.
    "MAX_FILE_BYTES": 50 * 2**20,
    "MAX_RESPONSE_BYTES": 500 * 2**20,
    "MAX_UNPACKED_BYTES": 200 * 2**20,
    "MAX_ROWS": 200_000,
    "MAX_COLUMNS": 500,
    "MAX_IMAGE_BYTES": 5 * 2**20,
    "MAX_REQUEST_BYTES": 5 * 2**20,
    "MAX_LENGTH": 500,
    "MAX_ABILITY_POINTS": 50,
    "MAX_RULES": 500,
    "MAX_CONDITION_DEPTH": 30,
    "MAX_FORMS": 10_000_000,
}


def setting(name: str) -> Any:
    value = getattr(settings, "ITEMBANK", {}).get(name, DEFAULTS[name])
    # People write a large count as 1e8, which Python makes a float, and neither read() nor range() takes one.
    is_count = not name.endswith(("_SECONDS", "_SHARE"))
    return int(value) if is_count and isinstance(value, float) and math.isfinite(value) else value


def classes(name: str) -> list[Any]:
    """For a setting that lists classes."""
    return [import_string(entry) if isinstance(entry, str) else entry for entry in setting(name)]
