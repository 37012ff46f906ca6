"""Opening archives and XML within limits, and refusing what a library cannot read."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from kocnik.base.errors import InputError
from kocnik.wagon_lists.preview import refusal

MAX_PARTS = 200
MAX_UNPACKED_BYTES = 10_000_000
MAX_ELEMENTS = 300_000
_DEEPEST_MARKS = 10


@contextmanager
def refused_as(cause: str) -> Iterator[None]:
    """Each layer of a format has its own ways of failing on a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise refusal(cause) from error


def too_large_unpacked() -> InputError:
    return refusal("unpacks-huge", limit=MAX_UNPACKED_BYTES // 1_000_000, parts=MAX_PARTS)


def unpacked(data: bytes) -> dict[str, bytes]:
    """A zip archive's parts, none longer than it claims to be."""
    contents = {}
    with zipfile.ZipFile(io.BytesIO(data)) as packed:
        parts = packed.infolist()
        if len(parts) > MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise too_large_unpacked()
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise refusal("bad-workbook")
            with packed.open(part) as member:
                contents[part.filename] = member.read(part.file_size)
    if b"encryption-data" in contents.get("META-INF/manifest.xml", b""):
        raise refusal("locked")
    markup = [part for name, part in contents.items() if not name.startswith("META-INF/")]
    if any(b"<!DOCTYPE" in part.replace(b"\0", b"") for part in markup):
        raise refusal("entities")
    # A picture's bytes hold the character too, but seldom.
    check_elements(sum(part.count(b"<") - part.count(b"</") for part in markup))
    return contents


def check_elements(count: int) -> None:
    if count > MAX_ELEMENTS:
        raise refusal("too-many-elements", limit=MAX_ELEMENTS)


def xml_root(content: bytes | str) -> Element:
    """Names lose their namespace, so that every version of a schema reads alike."""
    try:
        root = fromstring(content, forbid_dtd=True)
    except DefusedXmlException:
        raise refusal("entities") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        if element.attrib:
            element.attrib = {name.rpartition("}")[2]: value for name, value in element.items()}
    return root


def marked_text(element: Element, depth: int = 0) -> Iterator[tuple[str, tuple[Element, ...]]]:
    """Each stretch of an element's text, with the elements that it stands in, outermost first."""
    if depth > _DEEPEST_MARKS:
        raise refusal("bad-workbook")
    yield element.text or "", (element,)
    for child in element:
        for written, around in marked_text(child, depth + 1):
            yield written, (element, *around)
        yield child.tail or "", (element,)
