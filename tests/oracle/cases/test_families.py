"""The generators reach what they are for. What the runs do is found by tests/plain.py."""

import pytest

from refkmodes import cluster
from refkmodes.oracle.cases import families, needles, tables
from refkmodes.oracle.cases.chance import Chance, Shape
from refkmodes.oracle.cases.suites import SUITES, cases_for
from tests.plain import OnlineLater, Plain


class Watchful(Plain):
    """Notes the open choices that it meets."""

    def __init__(self):
        super().__init__()
        self.met = set()

    def choose(self, kind, options, current=None):
        self.met |= {kind} if len(options) > 1 else set()
        return super().choose(kind, options, current)

    def mode(self, members, old):
        self.met |= set() if members else {"empty"}
        return super().mode(members, old)


def watched(request):
    plain = Watchful()
    init = request.get("modes") or request["init"]
    return plain(request["rows"], request["k"], init, request.get("first")), plain.met


@pytest.mark.parametrize("seed", [0, 2**64 - 1])
def test_repair_gives_runs_with_moves_and_no_tie(seed):
    kinds = ("gradual", "forced", "hidden", "magnified", "short")
    cases = [c for c in families.generated("small", seed) if c.name.split("-")[1] in kinds]
    runs = [watched(case.make()) for case in cases]
    forced = [run["iterations"] for run, met in runs if not met - {"row"}]
    assert sum(iterations > 1 for iterations in forced) >= 0.9 * len(cases) > 40
    assert sum(iterations > 3 for iterations in forced) >= 5


@pytest.mark.parametrize("values", [2, 3, 16, 17, 257, 2049])
def test_a_column_has_exactly_the_number_of_values(values):
    draft = tables.every_pair(Chance(0), values)
    assert max(len(set(column)) for column in zip(*draft.rows, strict=True)) == values


def test_the_rows_that_move_reach_the_ends_and_the_powers_of_two():
    movers = set()
    for seed in range(25):
        draft = needles.hidden_run(Chance(seed), Shape(300, 6, 3))
        first, last = (Plain().loop(draft.rows, draft.modes, cap)["labels"] for cap in (0, None))
        moved = {i for i in range(300) if first[i] != last[i]}
        assert len(moved) < 30
        movers |= moved
    assert {0, 299} <= movers
    assert movers & {63, 64, 127, 128, 255, 256}


def test_lone_seeds_mostly_have_no_rival():
    drafts = [needles.lone_seeds(Chance(seed), Shape(200, 30, 2)) for seed in range(10)]
    assert sum("row" not in watched(vars(draft))[1] for draft in drafts) >= 7


def test_magnified_seeds_change_if_a_distance_wraps():
    class Wraps(Plain):
        def distance(self, x, y):
            return super().distance(x, y) % 256

    for seed in range(5):
        draft = needles.magnified_seeds(Chance(seed), Shape(16, 1_000, 5))
        run = draft.rows, draft.k, draft.init, draft.first, 1
        assert Wraps()(*run)["seeds"] != Plain()(*run)["seeds"]


def test_a_sharpened_mode_leads_by_one_row():
    draft = tables.sharpened(Chance(0), tables.separated(Chance(0), Shape(90, 40, 2)))
    labels = watched(vars(draft))[0]["labels"]
    members = [x[-1] for x, l in zip(draft.rows, labels, strict=True) if l == labels[0]]
    most, second, *_ = sorted(Plain().count(members).values(), reverse=True)
    assert most - second == 1


@pytest.mark.parametrize("direction", [1, -1])
def test_a_crossing_is_forced_and_ends_elsewhere_with_online_updates(direction):
    draft = tables.crossing(Chance(0), 30)
    rows = draft.rows[::direction]
    batch, met = watched(vars(draft) | {"rows": rows})
    online = OnlineLater()(rows, 2, draft.modes)["labels"]
    assert (met, batch["iterations"]) == (set(), 2)
    assert (batch["labels"][0] != batch["labels"][-1], online[0] == online[-1]) == (True, True)


def test_shapes_span_their_limits_within_the_work():
    size = families.SIZES["large"]
    shapes = [Chance(seed).shape(Shape(24, 5, 2), size.most, size.work) for seed in range(300)]
    assert max(shape.work for shape in shapes) <= size.work
    for side, most in enumerate(size.most):
        assert min(s[side] for s in shapes) < most / 50
        assert most / 2 < max(s[side] for s in shapes) <= most


def test_each_suite_holds_the_one_before_and_a_seed_fixes_each_case():
    names = [[case.name for case in cases_for("exact", suite, 0, 9)] for suite in SUITES]
    assert all(len(set(found)) == len(found) for found in names)
    assert names[0] == names[1][: len(names[0])] == names[2][: len(names[0])]
    assert names[1] == names[2][: len(names[1])]
    made = [next(families.generated("medium", seed)).make() for seed in (1, 1, 2)]
    assert made[0] == made[1] != made[2]


@pytest.mark.no_cover
def test_the_long_chain_is_as_long_as_it_says():
    (case,) = [case for case in families.generated("huge", 0) if case.name == "chain-270"]
    request = case.make()  # Plain counts the shorter chains, and would take a minute here
    assert cluster(request["rows"], 2, request["modes"], engine="bitwise").iterations == 270
