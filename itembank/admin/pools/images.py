"""The images that a pool shows, each at an address of its own: a host's security policy may forbid embedded ones."""

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import URLPattern, reverse

from itembank.access import VIEW_ITEM
from itembank.admin.base import GET, RecordAdmin
from itembank.admin.site import admin_site
from itembank.content.images import image_response
from itembank.models import Pool
from itembank.pools.content import StoredImage, shown_images


def image_address(pool: Pool, image: StoredImage) -> str:
    return reverse(f"{admin_site().name}:itembank_pool_image", args=[pool.pk, image.revision, image.pk])


class ImagePages(RecordAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/images/<int:revision>/<int:image>/", self.image_view, VIEW_ITEM, methods=GET),
            *super().get_urls(),
        ]

    def image_view(self, request: HttpRequest, pool: Pool, revision: int, image: int) -> HttpResponse:
        for shown in shown_images(pool, revision).values() if revision <= pool.revision else ():
            if shown.pk == image:
                return image_response(shown.read())
        raise Http404
