"""XML as a small tree that knows its line numbers. No entity is ever expanded or fetched."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

import kobench

MAX_DEPTH = 100_000
MAX_ELEMENTS = 5_000_000


@dataclass(slots=True, eq=False, repr=False)
class Element:
    """Tags and attribute names are in lower case and without prefix, as some tools write them."""

    tag: str
    attributes: dict[str, str]
    line: int
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def get(self, attribute: str, default: str = "") -> str:
        return self.attributes.get(attribute, default)

    def below(self, tag: str) -> list["Element"]:
        """The children with this tag."""
        return [child for child in self.children if child.tag == tag]

    def find(self, tag: str) -> "Element | None":
        return next(self.find_all(tag), None)

    def find_all(self, tag: str) -> Iterator["Element"]:
        """The outermost descendants with this tag, in the order of the file."""
        waiting = self.children[::-1]
        while waiting:
            element = waiting.pop()
            if element.tag == tag:
                yield element
            else:
                waiting += element.children[::-1]


def has_element(source: kobench.Source, tag: str) -> bool:
    head = source.text[:100_000].lstrip().lower()
    return head.startswith("<") and re.search(rf"<(\w++:)?{tag}[\s>/]", head) is not None


def parse(source: kobench.Source, content: str | None = None) -> Element:
    """The tree of the file, or of some `content` of it, under a root that has no tag."""
    content = source.text if content is None else content
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    path = [Element("", {}, 0)]
    pieces: list[str] = []  # Joined once, since adding each to the last takes quadratic time.
    text = content.lstrip()
    offset = content.count("\n", 0, len(content) - len(text))
    elements = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal elements
        elements += 1
        line = parser.CurrentLineNumber + offset
        if len(path) > MAX_DEPTH or elements > MAX_ELEMENTS:
            limits = f"{MAX_ELEMENTS:,} elements, nested {MAX_DEPTH:,} deep"
            raise source.error(f"past the limit of {limits}", line)
        element = Element(
            _local(tag), {_local(key): value for key, value in attributes.items()}, line
        )
        keep_text()
        path[-1].children.append(element)
        path.append(element)

    def end(tag: str) -> None:
        keep_text()
        path.pop()

    def keep_text() -> None:
        if not path[-1].children:
            path[-1].text = "".join(pieces)
        pieces.clear()

    def refuse_entity(name: str, *_: Any) -> None:
        line = parser.CurrentLineNumber + offset
        raise source.error(
            f"it uses the XML entity {name!r}, and entities are never expanded", line
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = pieces.append
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(text.encode(), True)
    except expat.ExpatError as error:
        cause = f"not well-formed XML: {expat.ErrorString(error.code)} at column {error.offset + 1}"
        raise source.error(cause, error.lineno + offset) from None
    return path[0]


def _local(name: str) -> str:
    return name.rpartition(":")[2].lower()
