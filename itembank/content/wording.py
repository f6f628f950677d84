"""Every word that a candidate reads on paper and that is no part of an item. A coordinator may write each anew."""

import re
from collections.abc import Mapping

from django.utils.safestring import SafeString
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from itembank.content.direction import direction_of
from itembank.content.markup import render
from itembank.models import Pool

# By name, in the site's language. A word in braces is filled in.
PHRASES = {
    "form": _("Form {number}"),
    "version": _("Version {number}"),
    "name": _("Name"),
    "candidate_number": _("Candidate number"),
    "date": _("Date"),
    "questions": _("Questions: {count}"),
    "section": _("Questions {first} to {last}"),
    "minutes": _("Time: {minutes} minutes"),
    "span": _("For questions {first} to {last}"),
    "single": _("For question {number}"),
    "choose_all": _("Choose all that apply."),
    "end": _("End of the test"),
    "answer_sheet": _("Answer sheet"),
    "how_to_mark": _("Fill in one circle for each question. Where there are squares, fill in all that apply."),
    "in_booklet": _("Answer in the booklet"),
}
PLACEHOLDER = re.compile(r"\{(\w+)\}")


class Wording:
    """Templates read a phrase by its name."""

    def __init__(self, pool: Pool) -> None:
        self.written: Mapping[str, str] = pool.wording
        self.title = self.written.get("title") or pool.name
        self.language = self.written.get("language") or get_language()

    def __getitem__(self, name: str) -> str:
        return self.written.get(name) or str(PHRASES[name])

    def filled(self, name: str, **values: float) -> str:
        return PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), self[name])

    def questions(self, first: int, last: int) -> str:
        """Above a stimulus. Where only the phrase for several questions is reworded, it serves for one too."""
        if first == last and (self.written.get("single") or not self.written.get("span")):
            return self.filled("single", number=first)
        return self.filled("span", first=first, last=last)

    @property
    def instructions(self) -> SafeString:
        return render(self.written.get("instructions", ""))

    @property
    def direction(self) -> str:
        """That of most of the letters which a candidate reads on the cover."""
        return direction_of(self.title + self.written.get("instructions", "") + self["name"] + self["candidate_number"])
