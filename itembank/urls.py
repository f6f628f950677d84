"""The URL include of a host project that installs the bank without `assembly`."""

from itembank.api.urls import api_urls

urlpatterns = api_urls()
