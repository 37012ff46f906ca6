"""A record's photos on its PDF. A JPEG goes in as it is: the tablet has no image library."""

import hashlib
from collections.abc import Mapping
from itertools import zip_longest

from fpdf.image_datastructures import RasterImageInfo

from kocnik.base.jpeg import Jpeg, read_jpeg
from kocnik.forms import blocks
from kocnik.forms.paper import GREY, LEFT, PADDING, WIDTH, Paper, Text
from kocnik.procedure.describe import defect_name, describe_vehicle
from kocnik.records.record import Photo, Record

_BOX_WIDTH, _BOX_HEIGHT = WIDTH / 2 - 2 * PADDING, 64.0
_COLOUR_SPACES = {1: "DeviceGray", 3: "DeviceRGB"}


def photo_sheet(paper: Paper, record: Record, images: Mapping[str, bytes]) -> None:
    """`images` are JPEGs by their SHA-256. A photo that is not among them is listed by its hash."""
    jpegs = {photo.sha256: _at_hand(photo, images) for photo in record.photos}
    shown = [(photo, jpeg) for photo in record.photos if (jpeg := jpegs[photo.sha256])]
    if record.photos:
        paper.need(_BOX_HEIGHT + 28 if shown else 0)
        blocks.heading(paper, "evidence.heading.photos")
    for pair in zip_longest(shown[::2], shown[1::2]):
        captions = [_caption(paper, each[0]) if each else [] for each in pair]
        paper.need(_BOX_HEIGHT + 2 + paper.height_of(captions, [1, 1]))
        for column, (photo, jpeg) in enumerate(filter(None, pair)):
            _draw(paper, photo.sha256, jpeg, LEFT + PADDING + column * WIDTH / 2)
        paper.y += _BOX_HEIGHT + 2
        paper.row(captions, [1, 1])
    for photo in record.photos:
        if not jpegs[photo.sha256]:
            absent = Text(paper.say("evidence.photo.not-at-hand"), 8.5, shade=GREY)
            paper.row([_caption(paper, photo), absent], [1, 1])


def _at_hand(photo: Photo, images: Mapping[str, bytes]) -> Jpeg | None:
    """Only the very image that was signed for."""
    content = images.get(photo.sha256, b"")
    return read_jpeg(content) if hashlib.sha256(content).hexdigest() == photo.sha256 else None


def _caption(paper: Paper, photo: Photo) -> list[Text]:
    parts = [describe_vehicle(photo.vehicle, paper.language)] if photo.vehicle else []
    if photo.defect:
        parts.append(defect_name(photo.defect, paper.language))
    elif photo.amendment:
        parts.append(paper.say(f"evidence.photo.{photo.amendment}"))
    return [Text(": ".join(parts), 8.5), Text(f"SHA-256 {photo.sha256}", 5.5, shade=GREY)]


def _draw(paper: Paper, name: str, jpeg: Jpeg, x: float) -> None:
    # fpdf asks Pillow only about an image that is not in its cache yet.
    cache = paper.pdf.image_cache.images
    if name not in cache:
        cache[name] = RasterImageInfo(
            i=len(cache) + 1,
            usages=0,
            data=jpeg.content,
            w=jpeg.width,
            h=jpeg.height,
            cs=_COLOUR_SPACES[jpeg.colours],
            bpc=8,
            f="DCTDecode",
            dp="",
        )
    scale = min(_BOX_WIDTH / jpeg.width, _BOX_HEIGHT / jpeg.height)
    height = jpeg.height * scale
    paper.pdf.image(name, x, paper.y + 2 + _BOX_HEIGHT - height, jpeg.width * scale, height)
