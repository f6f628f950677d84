"""The pages for a blueprint's sections and for its content outline."""

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from assembly.admin.bank_cache import cached_snapshot
from assembly.admin.blueprint_state import held, rules_state, sections_state
from assembly.admin.outline import MOST_VALUES, OutlineForm
from assembly.admin.rule_pages import CHANGE
from assembly.admin.section_forms import sections_formset
from assembly.blueprints.sections import section_named
from assembly.blueprints.stored import replace_blueprint, spec_of
from assembly.models import Blueprint
from assembly.rules.words import FIELD_LABELS
from itembank.admin.base import BaseAdmin
from itembank.admin.stale import Shown
from itembank.admin.unsaved import unsaved_text
from itembank.errors import UserError


class StructurePages(BaseAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/sections/", self.sections_view, CHANGE),
            self.route("<int:pk>/outline/", self.outline_view, CHANGE),
            *super().get_urls(),
        ]

    def sections_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        snapshot, warnings, data = cached_snapshot(blueprint), [], request.POST or unsaved_text(request)
        with held(request, blueprint) as blueprint:
            spec, shown = spec_of(blueprint), Shown(data, sections_state(blueprint))
            rows = sections_formset(data, spec, snapshot)
            if rows.is_valid() and request.POST and not shown.is_stale:
                try:
                    blueprint = replace_blueprint(blueprint=blueprint, spec=rows.applied_to(spec))
                except UserError as error:
                    warnings.append(str(error))
                else:
                    self.done(request, blueprint, _("Saved the sections. A form has %d items.") % blueprint.length)
                    if "more" in request.POST:
                        return HttpResponseRedirect(request.path)
                    return self.back_to(blueprint, "#sections")
        context = {"rows": rows, "shown": shown, "warnings": warnings, "button": _("Save the sections")}
        return self.page(request, "assembly/sections.html", _("Sections"), blueprint, **context)

    def outline_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        snapshot, data = cached_snapshot(blueprint), request.POST or unsaved_text(request)
        attributes = [one for one in snapshot.attributes["item"] if 0 < len(one["values"]) <= MOST_VALUES]
        if not (names := [one["name"] for one in attributes if one["name"] not in FIELD_LABELS]):
            raise UserError(_("An outline needs items with an attribute, such as a topic. This bank has none."))
        if (by := request.GET.get("by")) and by not in names:
            raise UserError(_("The bank has no attribute “%s” that could make an outline.") % by)
        with held(request, blueprint) as blueprint:
            spec, shown = spec_of(blueprint), Shown(data, rules_state(blueprint.rules.all()))
            section = section_named(spec.sections, name).name if (name := request.GET.get("section")) else ""
            by = by or max(names, key=lambda name: len(OutlineForm(None, spec, snapshot, name, section).places))
            address = f"{request.path}?{urlencode({'by': by, 'section': section})}"
            form = OutlineForm(data, spec, snapshot, by, section)
            if form.is_valid() and request.POST and not shown.is_stale:
                with self.reporting_mistakes(request, form):
                    blueprint = replace_blueprint(blueprint=blueprint, spec=form.applied())
                    self.done(request, blueprint, _("Saved the outline by %s.") % by)
                    return HttpResponseRedirect(address)
        context = {"form": form, "shown": shown, "attributes": names, "address": address}
        title, button = _("Content outline"), _("Save the outline")
        return self.page(request, "assembly/outline.html", title, blueprint, button=button, **context)
