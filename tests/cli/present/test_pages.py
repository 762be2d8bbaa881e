import re
from html.parser import HTMLParser

import pytest

from tests.examples import WORKED, as_csv

INERT = """html head meta title style body h1 h2 p div b span small section footer table thead tbody
tr th td details summary svg rect path text polyline circle"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.words = [], set(), []
        self.source = path.read_text("utf-8")
        self.feed(self.source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.words += [data.strip()] if data.strip() else []

    def is_self_contained(self):
        active = [a for a in self.attributes if a.startswith("on") or a in ("src", "href")]
        return set(self.tags) <= set(INERT.split()) and not active and "url(" not in self.source


def test_the_page_shows_modes_agreement_and_costs(cli, write, tmp_path):
    assert cli(write(as_csv(WORKED)), "-k", 2, "--report", tmp_path / "r.html").status == 0
    page = Page(tmp_path / "r.html")
    text = " | ".join(page.words)
    assert "c0 | b | 100% | c | 67% | c1 | a | 67% | a | 100%" in text
    assert [w for w in page.words if w.startswith("step ")] == [
        f"step {step}: cost {cost}" for step, cost in enumerate([6, 6, 5, 4, 4])
    ]
    assert "k 1: cost 10" in page.words  # 3 + 1 + 3 + 3 rows differ from the commonest values
    assert page.is_self_contained()


@pytest.mark.parametrize("k", ["2", "1..3"])
def test_users_text_stays_text(cli, write, tmp_path, k):
    hostile = ["<script>alert(1)</script>", 'x" onclick="a' + "y" * 60, "<img src=x>&amp;"]
    rows = [[a, a, f"{a}{i}"] for i, a in enumerate(hostile * 15)]
    path = write(as_csv(rows).replace("c0", "<iframe>"), "<a href=x>.csv")
    assert cli(path, "-k", k, "--class", "c2", "--report", tmp_path / "r.html").status == 0
    page = Page(tmp_path / "r.html")
    assert page.is_self_contained()
    assert {"<iframe>", hostile[0], "Clusters in <a href=x>.csv"} <= set(page.words)
    assert any("5 smaller classes" in words for words in page.words)


def test_the_page_shows_how_much_a_tie_rule_moves(cli, data, tmp_path):
    cli(data / "voting.csv", "-k", 2, "--class", "class", "--report", tmp_path / "r.html")
    text = " | ".join(Page(tmp_path / "r.html").words)
    assert "first,lowest,greatest (this run) | 1,701 | 100% | 86.44%" in text
    assert re.search(r"first,lowest,least \| 3,136 \| 5\d% \| 62.07%", text)
    assert "after 100 swaps | 1,701" in text


def test_rows_stay_when_only_the_clusters_numbers_change(cli, write, tmp_path):
    cli(write("c\na\na\nb\nb\n"), "-k", 2, "--report", tmp_path / "r.html")
    text = " | ".join(Page(tmp_path / "r.html").words)
    assert "last,lowest,greatest | 0 | 100%" in text
    assert "highest at k = 2" in text
