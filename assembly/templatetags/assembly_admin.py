"""What the coordinator's templates need, and the overview for any admin's home page."""

from typing import Any

from django import template
from django.utils.dateparse import parse_datetime

from assembly.admin import words
from assembly.admin.overview import overview

register = template.Library()

register.filter("number", words.number)
register.filter("percent", words.percent)
register.filter("duration", words.duration)
register.filter("amount", words.amount)
register.filter("moment", parse_datetime)
register.simple_tag(words.badge)


@register.inclusion_tag("assembly/fragments/overview.html", takes_context=True)
def assembly_overview(context: template.RequestContext) -> dict[str, Any]:
    return overview(context.request)
