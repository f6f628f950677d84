"""Takes django-q's pages out of the admin: a Schedule runs any function that it names, and runs have their own."""

import django_q.admin  # noqa: F401  (registers what is removed below, whatever the order of the apps)
from django.apps import apps
from django.contrib import admin

for model in apps.get_app_config("django_q").get_models():
    if admin.site.is_registered(model):
        admin.site.unregister(model)

# There is no site but the admin, so its "View site" link would lead back to itself.
admin.site.site_url = None
