"""Adding, editing and deleting a blueprint's rules."""

from contextlib import suppress
from dataclasses import asdict
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.urls import URLPattern
from django.utils.translation import gettext as _

from assembly.admin.bank_cache import cached_snapshot
from assembly.admin.blueprint_state import held, rule_state
from assembly.admin.rule_form import RuleForm, matches_in_words, unnamed
from assembly.blueprints.stored import frame_of, rule_spec
from assembly.models import Blueprint, Rule
from assembly.rules import RuleKind, RuleSpec
from assembly.rules.stated import RULE_FIELDS
from itembank.admin.base import POST, QUESTION, BaseAdmin
from itembank.admin.stale import FIELD, Shown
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


def _check_room(blueprint: Blueprint) -> None:
    if blueprint.rules.count() >= (limit := setting("MAX_RULES")):
        raise UserError(_("The limit on a blueprint’s rules is %d. Delete one first.") % limit)


def _rule_of(request: HttpRequest, blueprint: Blueprint, rule_id: int) -> Rule | None:
    """None if it has been deleted since its page was opened."""
    if not (rule := blueprint.rules.filter(pk=rule_id).first()) and FIELD not in request.POST:
        raise Http404
    return rule


class RulePages(BaseAdmin):
    repeatable = ["_matches"]

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/rules/add/", self.add_rule_view, CHANGE),
            self.route("<int:pk>/rules/matches/", self.matches_view, CHANGE, methods=POST),
            self.route("<int:pk>/rules/<int:rule_id>/", self.rule_view, CHANGE),
            self.route("<int:pk>/rules/<int:rule_id>/delete/", self.delete_rule_view, CHANGE),
            *super().get_urls(),
        ]

    def add_rule_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        if request.method != "POST":
            _check_room(blueprint)
        return self.rule_view(request, blueprint, None)

    def rule_view(self, request: HttpRequest, blueprint: Blueprint, rule_id: int | None) -> HttpResponse:
        snapshot, stored = cached_snapshot(blueprint), None
        with held(request, blueprint) as blueprint:
            rule = None if rule_id is None else _rule_of(request, blueprint, rule_id)
            # A rule that no longer makes sense can still be written afresh, or deleted.
            with suppress(UserError):
                stored = rule_spec(rule) if rule else None
            form = RuleForm(request.POST or None, snapshot=snapshot, frame=frame_of(blueprint), rule=stored)
            shown = Shown(request.POST, rule_state(rule))
            if form.is_valid() and not shown.is_stale:
                with self.reporting_mistakes(request, form):
                    self._save_rule(request, blueprint, rule, form.rule)
                    return self.back_to(blueprint, "#rules")
        deleted = _("This rule has been deleted. Saving adds it to the blueprint again.")
        return self.page(
            request,
            "assembly/rule.html",
            _("Edit a rule") if rule else _("Add a rule"),
            blueprint,
            form=form,
            blueprint=blueprint,
            rule=rule,
            shown=shown,
            warnings=[deleted] if rule_id and not rule else [],
            **_kinds_context(form.kinds),
            attributes=snapshot.attributes,
            button=_("Save the rule"),
        )

    def _save_rule(self, request: HttpRequest, blueprint: Blueprint, row: Rule | None, rule: RuleSpec) -> None:
        if row is None:
            _check_room(blueprint)
        Rule(pk=row.pk if row else None, blueprint=blueprint, **asdict(rule)).save()
        blueprint.save(update_fields=["updated_at"])
        saved = _("Saved the rule “%(name)s”: %(rule)s") if rule.enabled else _("Disabled the rule “%(name)s”.")
        self.done(request, blueprint, saved % {"name": rule.name, "rule": rule.in_words()})

    def matches_view(self, request: HttpRequest, blueprint: Blueprint) -> HttpResponse:
        """How many items the choices match and what the rule would say, while it is still being built."""
        form = RuleForm(request.POST, snapshot=cached_snapshot(blueprint), frame=frame_of(blueprint))
        sentence = ""
        with suppress(UserError):
            sentence = form.frame.applied(form.rule).in_words() if form.is_valid() else ""
        try:
            rule = form.selection()
            text = _("Matches %s.") % matches_in_words(rule, form.snapshot)
        except UserError as error:
            return JsonResponse({"text": unnamed(error)})
        return JsonResponse({"text": text, "where": rule.where, "sentence": sentence})

    def delete_rule_view(self, request: HttpRequest, blueprint: Blueprint, rule_id: int) -> HttpResponse:
        with held(request, blueprint) as blueprint:
            if not (rule := _rule_of(request, blueprint, rule_id)):
                raise UserError(_("That rule has been deleted or replaced already, so nothing was deleted now."))
            shown = Shown(request.POST, rule_state(rule))
            if request.method == "POST" and not shown.is_stale:
                rule.delete()
                blueprint.save(update_fields=["updated_at"])
                self.done(request, blueprint, _("Deleted the rule “%s”.") % rule)
                return self.back_to(blueprint, "#rules")
        lead = [_("Pools that were built with it keep it. To disable it temporarily, untick “Enabled” instead.")]
        title, button = _("Delete the rule “%s”?") % rule, _("Yes, delete the rule")
        return self.page(request, QUESTION, title, blueprint, lead=lead, shown=shown, button=button, danger=True)
