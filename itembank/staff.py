"""People whom an administrator has given a role, but not the staff status that the admin asks for."""

from typing import Any

from django.contrib.auth import get_user_model
from django.utils.translation import gettext as _


def members_without_staff_status(**conditions: Any) -> list[Any]:
    """Of any group with a permission of ours. A host's own model of users may have no such column, or no groups."""
    model = get_user_model()
    if not {"is_staff", "is_active", "groups"} <= {field.name for field in model._meta.get_fields()}:
        return []
    members = model._default_manager.filter(groups__permissions__content_type__app_label="itembank", **conditions)
    return list(members.filter(is_active=True, is_staff=False).distinct().order_by("pk"))


def lacks_staff_status(user: Any) -> str:
    message = _("The account “%s” is in a group for these pages, but cannot log in to them without staff status.")
    return message % user.get_username()
