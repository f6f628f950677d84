"""Forms that are on paper, or in another system, and must be taken out of use there by hand."""

from collections import defaultdict

from django.db.models import Q
from django.utils.translation import gettext as _

from itembank.models import Pool

MOST_TO_PULL = 100


def forms_to_pull(pool: Pool, condition: Q) -> dict[int, list[int]]:
    """The numbers of the reserved forms that meet the condition, by reservation. A long list is cut."""
    found = defaultdict(list)
    rows = pool.stored_forms.filter(condition, reservation__isnull=False).order_by("number")
    for key, number in rows.values_list("reservation", "number")[: MOST_TO_PULL + 1]:
        found[key].append(number)
    return dict(found)


def describe_pull(pool: Pool, numbers: dict[int, list[int]]) -> str:
    """For the result of `forms_to_pull`."""
    if not numbers:
        return ""
    listed = "; ".join(
        _("reservation %(key)d, forms %(numbers)s") % {"key": key, "numbers": ", ".join(map(str, own))}
        for key, own in sorted(numbers.items())
    )
    text = _("These forms of “%(pool)s” are reserved, so pull their printed or exported copies: %(forms)s.")
    more = _("There may be more, which each reservation's page lists.")
    is_cut = sum(map(len, numbers.values())) > MOST_TO_PULL
    return text % {"pool": pool.name, "forms": listed} + f" {more}" * is_cut
