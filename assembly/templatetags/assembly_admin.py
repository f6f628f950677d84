"""What the coordinator's templates need, and the overview for any admin's home page."""

from typing import Any

from django import template

from assembly.admin import words
from assembly.admin.overview import overview
from assembly.models.run import VALUE_NAMES, gap_in_words

register = template.Library()

register.filter("duration", words.duration)
register.filter("amount", words.amount)
register.filter("gap", gap_in_words)
register.filter("value_name", lambda kind: VALUE_NAMES[kind])


@register.inclusion_tag("assembly/fragments/overview.html", takes_context=True)
def assembly_overview(context: template.RequestContext) -> dict[str, Any]:
    return overview(context.request)
