"""Kočnik's own papers. No table has room for a whole plate, so each carries its train file."""

from dataclasses import dataclass

from kocnik.trains.attached import ATTACHED_NAME
from kocnik.trains.train import Train
from kocnik.trains.trainfile import read_train
from kocnik.wagon_lists.formats.opening import refused_as
from kocnik.wagon_lists.formats.pdf_page import attached, read_pages


@dataclass(frozen=True)
class OwnPaper:
    """`comments` are what somebody has since written on it."""

    train: Train
    comments: tuple[str, ...]


def own_paper(data: bytes) -> OwnPaper | None:
    if b"/EmbeddedFile" not in data:
        return None
    with refused_as("pdf.damaged"):
        pages = read_pages(data)
        files = attached(data, ATTACHED_NAME)
    comments = tuple(note for page in pages for _, note in page.comments)
    return OwnPaper(read_train(files[0]), comments) if len(files) == 1 else None
