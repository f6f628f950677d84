"""What the coordinator's templates need, and the overview for any admin's home page."""

from typing import Any

from django import template
from django.utils.dateparse import parse_datetime

from assembly.admin import words
from assembly.admin.overview import overview
from assembly.models.run import VALUE_NAMES, gap_in_words

register = template.Library()

register.filter("number", words.number)
register.filter("percent", words.percent)
register.filter("duration", words.duration)
register.filter("amount", words.amount)
register.filter("gap", gap_in_words)
register.filter("value_name", lambda kind: VALUE_NAMES[kind])
register.filter("lengths", lambda pool: words.lengths(pool.min_length, pool.length))
register.filter("moment", parse_datetime)
# A template would read an attribute named "items" in place of the method.
register.filter("pairs", lambda mapping: list(mapping.items()))
register.simple_tag(words.badge)


@register.inclusion_tag("assembly/fragments/overview.html", takes_context=True)
def assembly_overview(context: template.RequestContext) -> dict[str, Any]:
    return overview(context.request)
