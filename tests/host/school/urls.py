from django.urls import include, path  # noqa: F401
from school.admin import site

urlpatterns = [path("office/", site.urls)]
