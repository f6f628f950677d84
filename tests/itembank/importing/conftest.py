import io

import pytest
from django.core.management import CommandError, call_command

from itembank.models import Bank, Item


class Importer:
    """Runs `import_bank` on text, bytes or a path. `notes` is what it last wrote to standard error."""

    def __init__(self, folder):
        self.folder = folder
        self.output = self.notes = ""

    def file(self, content, name="items.csv"):
        if not isinstance(content, str | bytes):
            return str(content)
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return str(self.folder / name)

    def __call__(self, content, *arguments, bank="bank", scale=1.7, **files):
        """The bank's items, by id."""
        arguments += ("--scale", str(scale)) if scale is not None else ()
        for option, other in files.items():
            arguments += (f"--{option}", self.file(other, f"{option}.csv"))
        output, notes = io.StringIO(), io.StringIO()
        try:
            call_command("import_bank", self.file(content), "--bank", bank, *arguments, stdout=output, stderr=notes)
        finally:
            self.output, self.notes = output.getvalue(), notes.getvalue()
        return {item.code: item for item in Item.objects.filter(bank__name=bank).order_by("pk")}

    def refusal(self, content, *arguments, **options):
        """The message, having checked that nothing was saved."""
        before = list(Bank.objects.values()), list(Item.objects.values())
        with pytest.raises(CommandError) as caught:
            self(content, *arguments, **options)
        assert (list(Bank.objects.values()), list(Item.objects.values())) == before
        return str(caught.value)

    def export(self, bank="bank"):
        call_command("export_bank", bank, stdout=(output := io.StringIO()), stderr=io.StringIO())
        return output.getvalue()


@pytest.fixture
def load(db, tmp_path):
    return Importer(tmp_path)
