"""The print pack's page: its wording, a proof, and the reserved forms to print."""

from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.db.models import Exists, OuterRef
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404, render
from django.urls import URLPattern
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from itembank import audit
from itembank.access import CHANGE_POOL, PRINT_FORMS
from itembank.admin.base import GET, RecordAdmin, as_key
from itembank.admin.pools.forms import finished
from itembank.admin.pools.images import image_address
from itembank.admin.stale import Shown
from itembank.admin.unsaved import unsaved_text
from itembank.audit import Action, Actor
from itembank.content.checking import text_faults
from itembank.content.wording import PHRASES, PLACEHOLDER
from itembank.exporting.print_pack import MOST_FORMS, TEMPLATES, pack_context, readiness
from itembank.models import Pool, ReleasedForm
from itembank.pools.delivery.reserving import RESERVABLE, issued_forms, reserve_forms

# How the audit log names a pack that is marked as not for candidates.
PROOF = "A proof"
LONGEST_PHRASE, LONGEST_INSTRUCTIONS = 200, 10_000
# The newest reservations, each of which is checked. The pool's page links to the keys of all.
MOST_LISTED = 20


class WordingForm(forms.Form):
    title = forms.CharField(label=gettext_lazy("Title"), max_length=LONGEST_PHRASE, required=False)
    instructions = forms.CharField(
        label=gettext_lazy("Instructions on the cover"),
        max_length=LONGEST_INSTRUCTIONS,
        required=False,
        widget=forms.Textarea({"rows": 6}),
        help_text=gettext_lazy("In any language, with the same markup as an item: **bold**, lists and formulas."),
    )
    language = forms.RegexField(
        r"^[A-Za-z]{2,3}(-[A-Za-z0-9]{2,8}){0,3}\Z",
        label=gettext_lazy("Language code"),
        required=False,
        strip=True,
        help_text=gettext_lazy("Such as pt-BR, ja or ar. It selects the correct letter shapes."),
        error_messages={"invalid": gettext_lazy("Give a code such as en, pt-BR or zh-Hant.")},
    )
    count = forms.IntegerField(label=gettext_lazy("Forms to print"), min_value=1, max_value=MOST_FORMS, required=False)

    def __init__(self, data: Any, pool: Pool) -> None:
        # An office words its exams much the same way each time.
        worded = pool.bank.pools.filter(wording__has_key="title").order_by("pk").values_list("wording", flat=True)
        written = pool.wording or {**(worded.last() or {}), "title": pool.name}
        super().__init__(data, initial={**written, "count": min(pool.left_count, MOST_FORMS)})
        for name, phrase in PHRASES.items():
            self.fields[name] = forms.CharField(label=phrase, max_length=LONGEST_PHRASE, required=False)
        for field in self.fields.values():
            field.widget.attrs["dir"] = "auto"

    def phrases(self) -> list[forms.BoundField]:
        return [self[name] for name in PHRASES]

    def has_phrases(self) -> bool:
        return any(field.value() for field in self.phrases())

    def clean(self) -> None:
        for fault in text_faults(self.cleaned_data.get("instructions", ""), ())[:1]:
            self.add_error("instructions", fault)
        for name, phrase in PHRASES.items():
            needed = PLACEHOLDER.findall(str(phrase))
            if (text := self.cleaned_data.get(name)) and set(PLACEHOLDER.findall(text)) != set(needed):
                kept = _("Keep %s as written, and put nothing else in braces.") % ", ".join(f"{{{n}}}" for n in needed)
                self.add_error(name, kept if needed else _("Nothing is filled in here, so leave out the braces."))

    def wording(self) -> dict[str, str]:
        return {name: text for name, text in self.cleaned_data.items() if name == "title" or (text and name != "count")}


class PrintPages(RecordAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/pack/", self.pack_view, *PRINT_FORMS),
            self.route("<int:pk>/pack/proof/<slug:part>/", self.proof_view, *PRINT_FORMS, methods=GET),
            self.route("<int:pk>/pack/<int:key>/<slug:part>/", self.pack_part_view, *PRINT_FORMS, methods=GET),
            *super().get_urls(),
        ]

    def pack_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        data = request.POST if request.method == "POST" else unsaved_text(request)
        form = WordingForm(data, finished(pool))
        shown = Shown(data, {form.fields[name].label: pool.wording.get(name) for name in form.fields})
        if form.is_valid() and request.POST.get("then") == "reserve" and not form.cleaned_data["count"]:
            form.add_error("count", _("Say how many forms to reserve."))
        if request.method == "POST" and form.is_valid() and not shown.is_stale:
            with self.reporting_mistakes(request, form):
                return self._save_and_go_on(request, pool, form)
        printable = pool.reservations.filter(form_count__lte=MOST_FORMS).order_by("-pk")
        released = printable.filter(Exists(ReleasedForm.objects.filter(reservation=OuterRef("pk"))))
        listed = [*printable.filter(released_at=None)[:MOST_LISTED], *released.exclude(released_at=None)[:MOST_LISTED]]
        context: dict[str, Any] = {
            "pool": pool,
            "form": form,
            "shown": shown,
            "reservations": [(one, readiness(pool, issued_forms(one), one.revision)) for one in listed],
            "may_reserve": pool.status in RESERVABLE and pool.left_count,
        }
        if context["may_reserve"]:
            left = pool.forms.filter(times_used=0, withdrawn=False, reservation=None).order_by("number")
            context["upcoming"] = readiness(pool, left, pool.revision)
        return self.page(request, "itembank/pools/pack.html", _("Print “%s”") % pool, pool, **context)

    def _save_and_go_on(self, request: HttpRequest, pool: Pool, form: WordingForm) -> HttpResponse:
        if form.wording() != (pool.wording or {"title": pool.name}):
            if not request.user.has_perm(CHANGE_POOL):
                raise PermissionDenied
            Pool.objects.filter(pk=pool.pk).update(wording=form.wording())
            self.done(request, pool, _("Saved the wording of the print pack."))
        if (button := request.POST.get("then")) in TEMPLATES:
            return HttpResponseRedirect(self.url("itembank_pool_proof", pool.pk, button))
        if button == "reserve":
            count = form.cleaned_data["count"]
            made = reserve_forms(pool=pool, count=count, actor=Actor.of_user(request.user)).form_count
            self.done(request, pool, ngettext("%d form is reserved.", "%d forms are reserved.", made) % made)
        return HttpResponseRedirect(request.path)

    def proof_view(self, request: HttpRequest, pool: Pool, part: str) -> HttpResponse:
        return self.pack_part_view(request, pool, None, part)

    def pack_part_view(self, request: HttpRequest, pool: Pool, key: int | None, part: str) -> HttpResponse:
        if part not in TEMPLATES:
            raise Http404
        reservation = None if key is None else get_object_or_404(pool.reservations, pk=key)
        context = pack_context(
            finished(pool), part, reservation, as_key(request.GET.get("form")) or None, image_address
        )
        detail = f"{reservation or PROOF}: {part}, to print. Forms: {len(context['forms'])}."
        audit.record(Actor.of_user(request.user), Action.EXPORT, pool, detail)
        return render(request, TEMPLATES[part], context)
