"""The one URL include of a host project."""

from assembly.api.urls import ROUTES
from itembank.api.urls import api_urls

urlpatterns = api_urls(ROUTES)
