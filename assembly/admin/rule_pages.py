"""Adding, editing and deleting a blueprint's rules."""

from contextlib import suppress
from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern
from django.utils.translation import gettext as _

from assembly.admin.bank_cache import cached_snapshot
from assembly.admin.rule_form import RuleForm, matches_in_words, unnamed
from assembly.blueprints.stored import rule_spec
from assembly.models import Blueprint, Rule
from assembly.rules import RuleKind
from assembly.rules.stated import RULE_FIELDS
from itembank.admin.base import POST, QUESTION, BaseAdmin
from itembank.conf import setting
from itembank.errors import UserError

CHANGE = "assembly.change_blueprint"


def _kinds_context(kinds: dict[str, RuleKind]) -> dict[str, Any]:
    """What the editor's template and script need to know of each kind."""
    kinds_with = {key: [name for name, kind in kinds.items() if key in kind.fields] for key in RULE_FIELDS}
    kinds_with["what"] = [name for name, kind in kinds.items() if not kind.always_on_stimuli]
    return {
        "kinds_with": {key: " ".join(names) for key, names in kinds_with.items()},
        "kinds": {
            name: {"alwaysOnStimuli": kind.always_on_stimuli, "needsNumbers": kind.needs_numbers}
            for name, kind in kinds.items()
        },
    }


class RulePages(BaseAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/rules/add/", self.add_rule_view, CHANGE),
            self.route("<int:pk>/rules/matches/", self.matches_view, CHANGE, methods=POST),
            self.route("<int:pk>/rules/<int:rule_id>/", self.rule_view, CHANGE),
            self.route("<int:pk>/rules/<int:rule_id>/delete/", self.delete_rule_view, CHANGE),
            *super().get_urls(),
        ]

    def add_rule_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        if blueprint.rules.count() >= (limit := setting("MAX_RULES")):
            raise UserError(_("The limit on a blueprint’s rules is %d. Delete one first.") % limit)
        return self._edit(request, blueprint, None)

    def rule_view(self, request: HttpRequest, blueprint: Blueprint, rule_id: int) -> HttpResponse:
        return self._edit(request, blueprint, get_object_or_404(blueprint.rules, pk=rule_id))

    def _edit(self, request: HttpRequest, blueprint: Blueprint, rule: Rule | None) -> HttpResponse:
        snapshot, stored = cached_snapshot(blueprint), None
        # A rule that no longer makes sense can still be written afresh, or deleted.
        with suppress(UserError):
            stored = rule_spec(rule) if rule else None
        form = RuleForm(request.POST or None, snapshot=snapshot, rule=stored)
        if form.is_valid():
            with transaction.atomic():
                Rule(pk=rule.pk if rule else None, blueprint=blueprint, **asdict(form.rule)).save()
                blueprint.save(update_fields=["updated_at"])
                words = {"name": form.rule.name, "rule": form.rule.in_words()}
                saved = (
                    _("Saved the rule “%(name)s”: %(rule)s")
                    if form.rule.enabled
                    else _("Disabled the rule “%(name)s”.")
                )
                self.done(request, blueprint, saved % words)
            return self.back_to(blueprint, "#rules")
        return self.page(
            request,
            "assembly/rule.html",
            _("Edit a rule") if rule else _("Add a rule"),
            blueprint,
            form=form,
            blueprint=blueprint,
            rule=rule,
            **_kinds_context(form.kinds),
            attributes=snapshot.attributes,
            button=_("Save the rule"),
        )

    def matches_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        """How many items the choices match and what the rule would say, while it is still being built."""
        form = RuleForm(request.POST, snapshot=cached_snapshot(blueprint))
        sentence = form.rule.in_words() if form.is_valid() else ""
        try:
            rule = form.selection()
            text = _("Matches %s.") % matches_in_words(rule, form.snapshot)
        except UserError as error:
            return JsonResponse({"text": unnamed(error)})
        return JsonResponse({"text": text, "where": rule.where, "sentence": sentence})

    def delete_rule_view(self, request: HttpRequest, blueprint: Blueprint, rule_id: int) -> HttpResponse:
        rule = get_object_or_404(blueprint.rules, pk=rule_id)
        if request.method != "POST":
            lead = [_("Pools that were built with it keep it. To disable it temporarily, untick “Enabled” instead.")]
            title, button = _("Delete the rule “%s”?") % rule, _("Yes, delete the rule")
            return self.page(request, QUESTION, title, blueprint, lead=lead, button=button, danger=True)
        with transaction.atomic():
            rule.delete()
            blueprint.save(update_fields=["updated_at"])
            self.done(request, blueprint, _("Deleted the rule “%s”.") % rule)
        return self.back_to(blueprint, "#rules")
