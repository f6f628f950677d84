from assembly.pools.checking import check_forms
from assembly.pools.terms import EarlierForms, Terms


def findings_of(spec, snapshot, forms, exclusions=()):
    stage = {"first_form": 1, "exclusions": list(exclusions), "earlier_pools": []}
    return check_forms(Terms(spec, snapshot, (stage,), EarlierForms(snapshot)), forms)
