"""A preparation as JSON."""

import json

import pytest

from refkmodes import InputError
from refkmodes.cli.prepare.stored import preparation_from_json, preparation_to_json
from refkmodes.cli.spellings import Merges
from tests.cli.tables import csv_text, prepare

BINS = {"cut_points": ["2,5 €"], "decimal_mark": ",", "unit": "€"}
SPLIT = {"separator": ";", "options": ["bus", "tram"]}
STORED = {
    "columns": ["fare", "by"],
    "merge_case": True,
    "merge_missing": False,
    "max_blank": 12.5,
    "bins": {"fare": BINS},
    "splits": {"by": SPLIT},
}


def test_every_decision_is_stored_and_read_back():
    text = csv_text(fare=["1 €", "2 €", "2,5 €", "3 €"], by=["bus;tram", "bus", "bus", "tram"])
    table = prepare(
        text, bin_count=2, split_columns=["by"], max_blank=12.5, merges=Merges(case=True)
    )
    assert json.loads(json.dumps(preparation_to_json(table.preparation))) == STORED
    assert preparation_from_json(STORED) == table.preparation


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"columns": []}, '"columns" of the preparation must be a list of different names'),
        ({"columns": ["fare", "by", "by"]}, '"columns"'),
        ({"columns": [["fare"]]}, '"columns"'),
        ({"columns": ["fare"]}, "bins or splits 'by'"),
        ({"splits": {"fare": SPLIT}}, "bins or splits 'fare'"),
        ({"merge_case": 1}, "true or false"),
        ({"max_blank": True}, '"max_blank"'),
        ({"max_blank": float("nan")}, '"max_blank"'),
        ({"bins": []}, '"bins" of the preparation must be an object'),
        ({"bins": {"fare": 3}}, 'needs an object with "decimal_mark"'),
        ({"bins": {"fare": BINS | {"decimal_mark": ";"}}}, '"decimal_mark"'),
        ({"bins": {"fare": BINS | {"decimal_mark": None}}}, "ascending order"),
        ({"bins": {"fare": BINS | {"cut_points": ["3", "2"]}}}, "ascending order"),
        ({"bins": {"fare": BINS | {"cut_points": [3]}}}, "numbers as text"),
        ({"bins": {"fare": BINS | {"unit": None}}}, '"unit"'),
        ({"splits": {"by": SPLIT | {"separator": ""}}}, '"separator"'),
        ({"splits": {"by": SPLIT | {"options": ["bus", "Bus"]}}}, "more than case"),
    ],
)
def test_a_damaged_preparation_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        preparation_from_json(STORED | change)
