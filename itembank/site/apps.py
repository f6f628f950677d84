from django.apps import AppConfig
from django.contrib.admin import apps as admin_apps


class SiteConfig(AppConfig):
    default = True
    name = "itembank.site"
    label = "itembank_site"


class AdminConfig(admin_apps.AdminConfig):
    default = False
    default_site = "itembank.site.admin_site.ItembankAdminSite"
