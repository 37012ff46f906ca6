import unicodedata

import pytest

from kocnik.base.decoding import check_size, decode_text
from kocnik.base.errors import InputError

TEXT = "Kočna masa;Ručna kočnica\nisključena;Đurđevac, Požega, Šibenik, Perković\n"


@pytest.mark.parametrize(
    "encoding",
    [
        *("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
        *("cp1250", "iso8859-2", "cp852"),
    ],
)
def test_croatian_letters_survive_every_way_of_saving(encoding):
    assert decode_text(TEXT.encode(encoding)) == TEXT


LANGUAGES = {
    "Број кола;Кочна маса (т);Ручна кочница;да;искључена;ЂУРЂЕВО": ("cp1251", "iso8859-5", "cp855"),
    "Broj kola;Napomena;кочница искључена": ("cp1251", "iso8859-5"),
    "Zap. št.;Številka;Dolžina;zavora izključena": ("cp1250", "iso8859-2", "cp852"),
    "Poř. č.;Číslo vozu;Počet náprav;Délka;Brzdicí váha;ložený": ("cp1250", "iso8859-2", "cp852"),
    "Kocsiszám;Önsúly;Féksúly;Rögzítőfék;üres;nem működik": ("cp1250", "iso8859-2", "cp852"),
    "Länge über Puffer;LüP;Höchstgeschwindigkeit;außer Betrieb": ("cp1252", "cp850"),
    "N° carro;Velocità;sì;il freno è isolato": ("cp1252",),
    "Broj vagona;Dužina;Uputni kolodvor;Šid": ("cp1250", "iso8859-2", "cp852"),
}


@pytest.mark.parametrize(
    ("written", "encoding"), [(each, page) for each, pages in LANGUAGES.items() for page in pages]
)
def test_the_neighbours_letters_survive_their_code_pages(written, encoding):
    assert decode_text(written.encode(encoding)) == written


def test_a_doubled_mark_and_the_dos_end_mark_are_dropped():
    assert decode_text(f"\ufeff\ufeff{TEXT}\x1a".encode()) == TEXT


def test_decomposed_letters_are_composed():
    assert decode_text(unicodedata.normalize("NFD", TEXT).encode()) == TEXT


def test_an_empty_file_is_empty_text():
    assert decode_text(b"") == ""


def test_a_file_cut_inside_a_character_is_refused():
    with pytest.raises(InputError, match="cut short"):
        decode_text(TEXT.encode("utf-16")[:-1])


def test_a_stray_byte_in_utf8_is_named_and_garbles_nothing():
    with pytest.raises(InputError, match="byte 11"):
        decode_text("Kočnica;".encode() + b"a\xeb" + "isključena".encode())


def test_a_picture_is_not_text():
    with pytest.raises(InputError, match="not a text file"):
        decode_text(b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR")


def test_the_size_limit_is_named():
    check_size(2000, 2000)
    with pytest.raises(InputError, match="2 kB"):
        check_size(2001, 2000)
