"""The manifest, written piece by piece. It holds only names of our own making, so nothing is escaped."""

from collections.abc import Iterable

from itembank.qti.archive import Entry


class Manifest:
    def __init__(self, kind: tuple[str, str, str], identifier: str) -> None:
        namespace, schema, version = kind
        head = (
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            f'<manifest xmlns="{namespace}" identifier="{identifier}">\n'
            f"<metadata><schema>{schema}</schema><schemaversion>{version}</schemaversion></metadata>\n"
            "<organizations/>\n<resources>\n"
        )
        self._entry = Entry("imsmanifest.xml", head.encode())

    def add(self, resource_type: str, identifier: str, path: str, others: Iterable[str], needs: Iterable[str]) -> None:
        files = "".join([f'<file href="{file}"/>' for file in (path, *others)])
        dependencies = "".join([f'<dependency identifierref="{other}"/>' for other in needs])
        start = f'<resource identifier="{identifier}" type="{resource_type}" href="{path}">'
        self._entry.write(f"{start}{files}{dependencies}</resource>\n".encode())

    def close(self) -> Entry:
        self._entry.write(b"</resources>\n</manifest>\n")
        return self._entry
