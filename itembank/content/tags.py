"""Refuses HTML and XML whose tags would take lxml quadratic time, before it builds their tree."""

from collections.abc import Mapping

from itembank.errors import UserError

MOST_ATTRIBUTES, LONGEST_NAMESPACE = 200, 500
# A shorter document is quick whatever its tags, and is not read twice.
LEAST_CHECKED = 5000


class OversizedTag(UserError):
    pass


class TagCheck:
    """The target of a parser."""

    def start(self, tag: str, attributes: Mapping[str, str], namespaces: Mapping[str, str]) -> None:
        if len(attributes) + len(namespaces) > MOST_ATTRIBUTES:
            raise OversizedTag(f"A tag has more than {MOST_ATTRIBUTES} attributes. Remove those that are not needed.")
        if any(len(name) > LONGEST_NAMESPACE for name in namespaces.values()):
            raise OversizedTag(f"A namespace is longer than {LONGEST_NAMESPACE} characters. Shorten it.")

    def close(self) -> None:
        pass
