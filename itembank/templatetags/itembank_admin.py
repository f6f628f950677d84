"""The filters and tags of the admin's templates."""

from django import template
from django.utils.dateparse import parse_datetime

from itembank import formatting
from itembank.admin.base import badge
from itembank.pools.delivery.grouping import verification_caveats

register = template.Library()

register.filter("number", formatting.number)
register.filter("percent", formatting.percent)
register.filter("whole_percent", lambda share: formatting.percent(None if share is None else round(share, 2)))
register.filter("lengths", lambda pool: formatting.lengths(pool.min_length, pool.length))
register.filter(
    "changed_to", lambda old, new: " → ".join(dict.fromkeys(formatting.number(one, 4) for one in (old, new)))
)
register.filter("moment", parse_datetime)
# A template would read an attribute named "items" in place of the method.
register.filter("pairs", lambda mapping: list(mapping.items()))
register.simple_tag(badge)
register.filter(verification_caveats)
