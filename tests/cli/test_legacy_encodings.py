from unittest import mock

import pytest

from refkmodes.cli import legacy_encodings
from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.legacy_encodings import describe_fitting_encodings
from tests.cli.tables import suggested_flags

WORDS_BY_ENCODING = {
    "gbk": ["饮料", "咖啡", "绿茶"],
    "cp932": ["飲み物", "コーヒー", "緑茶"],
    "euc-jp": ["飲み物", "コーヒー", "緑茶"],
    "cp949": ["음료", "커피", "녹차"],
    "cp950": ["飲料", "咖啡", "綠茶"],
    "cp1250": ["Łódź", "Kraków", "Poznań"],
    "cp1251": ["город", "Москва", "Тверь"],
    "cp1253": ["πόλη", "Αθήνα", "Πάτρα"],
    "cp1254": ["şehir", "Muğla", "İzmir"],
}


@pytest.mark.parametrize("encoding", WORDS_BY_ENCODING)
def test_the_right_encoding_is_offered_with_a_word_as_it_reads(cli, write, encoding):
    words = WORDS_BY_ENCODING[encoding]
    path = write("".join(f"{word},x\n" for word in words).encode(encoding))
    message = cli(path, "-k", 1).err
    assert f"{encoding} (" in message
    assert repr(words[0]) in message
    assert cli(path, "-k", 1, "--encoding", encoding, "--json").json["columns"][0] == words[0]


def test_no_other_alphabet_is_offered_for_western_words():
    assert describe_fitting_encodings("thé,Köln,café\n".encode("cp1252")) == ""


def test_nothing_is_offered_for_ascii():
    assert describe_fitting_encodings(b"a,b\n") == ""


def test_only_a_guess_that_gives_western_words_is_suggested_as_a_flag(cli, write):
    western = cli(write("town\nKöln\nKöln\n".encode("cp1252")), "-k", 1)
    assert suggested_flags(western) == ["--encoding", "cp1252"]
    cyrillic = cli(write("town\nМосква\nМосква\n".encode("cp1251")), "-k", 1)
    assert suggested_flags(cyrillic) == []


def test_a_guess_tries_the_other_encodings_only_once():
    find = legacy_encodings._find_fitting_encodings
    with mock.patch.object(legacy_encodings, "_find_fitting_encodings", wraps=find) as spy:
        guess_encoding("town\nМосква\n".encode("cp1251"), "towns.csv")
    assert spy.call_count == 1
