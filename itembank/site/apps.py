from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "itembank.site"
    label = "itembank_site"
