import io
from typing import get_args

import openpyxl
import pytest

from kocnik.trains.train import BrakeDefect, Train, Vehicle
from kocnik.wagon_lists.export import wagon_list_csv, wagon_list_xlsx
from kocnik.wagon_lists.wagon_list import read_wagon_list
from tests.core.wagon_lists.samples import train_with_every_key, varied_train
from tests.support.trains import locomotive, train_of


def test_the_sample_uses_every_key_of_a_vehicle():
    vehicles = train_with_every_key().vehicles
    used = {key for vehicle in vehicles for key in vehicle.model_dump(exclude_defaults=True)}
    # A defect is told by the office: in a list it would outlast its repair.
    assert used == set(Vehicle.model_fields) - {"open_defects"}


@pytest.mark.parametrize("language", ["hr", "en"])
@pytest.mark.parametrize("write", [wagon_list_csv, wagon_list_xlsx])
@pytest.mark.parametrize("train", [train_with_every_key(), varied_train()], ids=["keys", "long"])
def test_an_export_reads_back_without_loss(train, write, language):
    assert read_wagon_list(write(train, language)).vehicles == train.vehicles


def test_the_croatian_list_shows_what_is_missing_as_missing():
    wagon = Vehicle(type="wagon", number="317853751012", length_m=15.74, brake="isolated")
    assert wagon_list_csv(Train(kind="freight", vehicles=[wagon])).decode("utf-8-sig").split(
        "\r\n"
    ) == [
        "R. br.;Vrsta vozila;Broj vozila;Serija;Osovine;Duljina (m);Tara (t);Teret (t);Kočnica"
        ";Ručna kočnica;Nepoznati podatci",
        "1;teretni vagon;31 78 5375 101-2;;;15,74;;nije zadano (0);isključena;ne;",
        "",
    ]


def test_no_text_becomes_a_formula():
    train = train_with_every_key()
    assert b";'=1+1;" in wagon_list_csv(train)
    sheet = openpyxl.load_workbook(io.BytesIO(wagon_list_xlsx(train))).active
    assert (sheet["C4"].value, sheet["C4"].data_type) == ("=1+1", "s")


@pytest.mark.parametrize("defect", get_args(BrakeDefect))
def test_every_defect_survives_a_list(defect):
    train = train_of(locomotive(defects=[defect]))
    assert read_wagon_list(wagon_list_csv(train)).vehicles[0].defects == (defect,)
