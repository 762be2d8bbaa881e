import re
import subprocess
import sys
from itertools import combinations, product

import pytest

from refkmodes import cluster
from refkmodes.oracle.cases.recipes import planted
from tests.cli.outputs import squeezed
from tests.cli.surveys import PREPARATION_FLAGS, SURVEY_WITH_BLANK_ROWS, UNEVEN_AGES
from tests.examples import LUNCH, ROOT, WORKED, as_csv
from tests.plain import draws

# Every figure is from the worked example of spec/README.md: its table, and its seven steps.
WORKED_WALKTHROUGH = """\
D has 6 rows, 4 attributes; k = 2. Indexes count from 0.
      c0  c1  c2  c3
  X0  c   a   a   b
  X1  b   a   b   a
  X2  c   a   b   b
  X3  b   a   a   a
  X4  a   a   b   b
  X5  b   b   a   a

FREQ  First scan: f(a | D) for each value a of each attribute
  c0: f(b) = 3, f(c) = 2, f(a) = 1
  c1: f(a) = 5, f(b) = 1
  c2: f(a) = 3, f(b) = 3
  c3: f(b) = 3, f(a) = 3

SCORE  Second scan: score(Xi) = sum over j of f(xij | D)
  X0: 13, X1: 14, X2: 13, X3: 14, X4: 12, X5: 10
  TIE-ROW: X1, X3; 'first' takes X1
  s1 = X1, with score 14

FARTHEST  Distance to the nearest of 1 seed
  X0: 3, X1: 0, X2: 2, X3: 1, X4: 2, X5: 2
  s2 = X0, with distance 3

RADIUS  No row is farther than 2 from its nearest seed
  No 2 centres can have a radius below 1.

THM1  Assign each object to a nearest mode (the seeds)
      d(X,Z0)  d(X,Z1)  goes to
  X0        3        0       C1
  X1        0        3       C0
  X2        2        1       C1
  X3        1        2       C0
  X4        2        2       C0
  X5        2        3       C0
  TIE-CLUSTER for X4: Z0, Z1; 'lowest' takes C0
  |C0| = 4, |C1| = 2
  EQ1: P(U, Z) = 6

THM2  Give each mode a most frequent value: 1 change, marked *
      c0  c1  c2  c3
  Z0  b   a   b   a
  Z1  c   a   b*  b
  TIE-VALUE for Z0, c2: a, b; 'greatest' takes b
  TIE-VALUE for Z1, c2: a, b; 'greatest' takes b
  EQ1: P(U, Z) = 6

THM1  Assign each object to a nearest mode
      d(X,Z0)  d(X,Z1)   goes to
  X0        3        1        C1
  X1        0        2        C0
  X2        2        0        C1
  X3        1        3        C0
  X4        2        1  C0 -> C1
  X5        2        4        C0
  1 object moved: |C0| = 3, |C1| = 3
  EQ1: P(U, Z) = 5

THM2  Give each mode a most frequent value: 1 change, marked *
      c0  c1  c2  c3
  Z0  b   a   a*  a
  Z1  c   a   b   b
  EQ1: P(U, Z) = 4

THM1  Assign each object to a nearest mode
      d(X,Z0)  d(X,Z1)  goes to
  X0        2        1       C1
  X1        1        2       C0
  X2        3        0       C1
  X3        0        3       C0
  X4        3        1       C1
  X5        1        4       C0
  0 objects moved: |C0| = 3, |C1| = 3
  EQ1: P(U, Z) = 4

STOP  The assignment equals the one before: 2 iterations, cost 4
"""


def count_mismatches(row, other_row):
    return sum(value != other for value, other in zip(row, other_row, strict=True))


def measure_radius(rows, centres):
    nearest_distances = []
    for row in rows:
        nearest_distances.append(min(count_mismatches(row, centre) for centre in centres))
    return max(nearest_distances)


@pytest.fixture
def explain_worked(cli, write):
    """Return the squeezed lines that explain the worked example under some flags."""
    return lambda *flags: squeezed(cli("explain", write(as_csv(WORKED)), "-k", 2, *flags).out)


@pytest.mark.parametrize("engine_name", ["paper", "bitwise"])
def test_the_worked_example_is_shown_line_by_line(cli, write, engine_name):
    out = cli("explain", write(as_csv(WORKED)), "-k", 2, "--engine", engine_name).out
    assert out.splitlines() == WORKED_WALKTHROUGH.splitlines()


def test_a_large_table_is_abridged_to_a_few_screens_that_keep_every_cost(cli, write):
    rows = planted(600, 30, 12, 3, 70, 0)
    out = cli("explain", write(as_csv(rows)), "-k", 15, "--engine", "bitwise").out
    assert "Abridged" in out
    assert "more half steps" in out
    assert len(out.splitlines()) < 130
    cost_lists = re.findall(r"(?:P\(U, Z\)|with P) =([\d,\s]+)", out)
    shown_costs = re.findall(r"\d+", " ".join(cost_lists))
    assert list(map(int, shown_costs)) == cluster(rows, 15).costs


def test_an_abridged_run_shows_the_true_distances_of_rows_that_moved(cli, write):
    rows = planted(80, 14, 5, 3, 60, 2)
    out = cli("explain", write(as_csv(rows)), "-k", 4).out
    first_assignment, update, second_assignment = cluster(rows, 4, trace=True).trace.steps[:3]
    expected_lines = []
    for row_index, row in enumerate(rows):
        old_label = first_assignment.labels[row_index]
        new_label = second_assignment.labels[row_index]
        if old_label != new_label:
            distances = " ".join(str(count_mismatches(row, mode)) for mode in update.modes)
            expected_lines.append(f"X{row_index} {distances} C{old_label} -> C{new_label}")
    shown_lines = squeezed(out.split("THM1")[2])
    assert len(expected_lines) > 4
    assert shown_lines[2:6] == expected_lines[:4]
    assert f"{len(expected_lines)} objects moved:" in out.split("THM1")[2]


def test_an_abridged_run_counts_the_ties_that_it_hides(cli, write):
    rows = [("a", "a")] * 12 + [("b", "b")] * 8 + [("x", f"y{index}") for index in range(7)]
    lines = squeezed(cli("explain", write(as_csv(rows)), "-k", 2).out.split("THM2")[0])
    # The seeds are aa and bb, and each of the last 7 rows differs from both in both columns.
    assert [line for line in lines if line.startswith("TIE-CLUSTER")] == [
        f"TIE-CLUSTER for X{row_index}: Z0, Z1; 'lowest' takes C0" for row_index in range(20, 24)
    ]
    assert "and 3 more ties of this kind" in lines


def test_an_abridged_list_starts_with_the_best_rows_and_counts_the_rest(cli, write):
    rows = [("a", "a")] * 27 + [("a", "b"), ("b", "b")]
    lines = squeezed(cli("explain", write(as_csv(rows)), "-k", 2).out)
    assert "TIE-ROW: X0, X1, X2, X3, and 23 more; 'first' takes X0" in lines
    assert "X28: 2, X27: 1, X0: 0, X1: 0, and 25 more" in lines


@pytest.mark.parametrize("method", ["nfph", "bfph", "random", "cao", "huang"])
def test_the_radius_and_its_lower_bound_agree_with_brute_force(explain_worked, method):
    text = "\n".join(explain_worked("--init", method, "--seed", 3))
    seeds = [WORKED[index] for index in cluster(WORKED, 2, init=method, seed=3).seeds]
    assert f"No row is farther than {measure_radius(WORKED, seeds)} from" in text
    all_centre_pairs = combinations(product("abc", "ab", "ab", "ab"), 2)
    least_radius = min(measure_radius(WORKED, centres) for centres in all_centre_pairs)
    assert 1 <= int(re.search(r"a radius below (\d+)", text)[1]) <= least_radius


def test_seeds_that_lie_close_together_prove_only_a_low_bound(cli, write):
    rows = [tuple("aaaaa"), tuple("aaaab"), tuple("bbbbb")]
    random_seed = next(
        seed for seed in range(50) if 2 not in cluster(rows, 2, init="random", seed=seed).seeds
    )
    out = cli(
        "explain", write(as_csv(rows)), "-k", 2, "--init", "random", "--seed", random_seed
    ).out
    assert "No row is farther than 4" in out
    assert "No 2 centres can have a radius below 1." in out  # the rows 0 and 2 have radius 1


def test_the_bound_for_one_cluster_is_half_the_radius(cli, write):
    out = cli("explain", write(as_csv([tuple("aaa"), tuple("bbb")])), "-k", 1).out
    assert "No single centre can have a radius below 2." in out  # 3 / 2, rounded up


def test_a_given_first_seed_is_named(explain_worked):
    lines = explain_worked("--init", "bfph", "--first", 3)
    assert "BFPH The first seed is drawn or given: s1 = X3" in lines
    assert "X0: 2, X1: 1, X2: 3, X3: 0, X4: 3, X5: 1" in lines  # the spec's distances to baaa
    assert "TIE-ROW: X2, X4; 'first' takes X2" in lines


def test_random_seeds_are_listed(explain_worked):
    first, second = cluster(WORKED, 2, init="random").seeds
    lines = explain_worked("--init", "random")
    assert f"RANDOM Draw k rows that differ: X{first}, X{second}" in lines


def test_restarts_are_noted(cli):
    outcome = cli("explain", LUNCH, "-k", 3, "--init", "random", "--restarts", 4)
    assert "cheapest of 4 runs" in outcome.err


def test_the_accuracy_is_derived(cli):
    lines = squeezed(cli("explain", LUNCH, "-k", 3, "--class", "group").out)
    assert sorted(re.findall(r"a\d = (\d+)", lines[-2])) == ["3", "4", "5"]  # the groups' sizes
    assert lines[-1] == "r = 12 / 12 = 100.00%"


def test_a_range_of_k_is_refused(cli):
    outcome = cli("explain", LUNCH, "-k", "2..3")
    assert outcome.status == 2
    assert "needs a single k" in outcome.err


def test_caos_seeding_shows_score_times_distance(explain_worked):
    lines = explain_worked("--init", "cao")
    assert "X0: 39, X1: 0, X2: 26, X3: 14, X4: 24, X5: 20" in lines
    assert "s2 = X0, with product 39" in lines


def test_huangs_seeding_shows_the_drawn_values(explain_worked):
    stream = draws(0)
    drawn_values = [WORKED[next(stream) % 6][column_index] for column_index in range(4)]
    lines = explain_worked("--init", "huang")
    assert f"drawn {' '.join(drawn_values)}" in lines
    match_counts = [4 - count_mismatches(row, drawn_values) for row in WORKED]
    assert ", ".join(f"X{index}: {count}" for index, count in enumerate(match_counts)) in lines


def test_swaps_show_the_cost_before_them(explain_worked):
    lines = explain_worked("--swaps", 3)
    assert "P after the seeds' loop, and each swap that lowered it: 4" in lines


def test_the_loop_after_a_kept_swap_is_not_said_to_start_from_the_seeds(cli, write):
    path = write(as_csv(planted(60, 6, 6, 3, 50, 1)))
    out = cli("explain", path, "-k", 5, "--swaps", 30, "--engine", "bitwise").out
    assert "The loop below is that of the last of these swaps." in out
    assert "(the seeds)" not in out


def test_explain_does_not_load_the_oracle():
    program = "import sys, refkmodes.cli.main as m; m.main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", program, "explain", LUNCH, "-k", "2"]
    *walkthrough, module_names = subprocess.check_output(command, cwd=ROOT, text=True).splitlines()
    assert walkthrough[-1].startswith("STOP")
    assert "refkmodes.oracle" not in module_names.split()


def test_rows_that_were_kept_are_shown_prepared(cli, write):
    lines = squeezed(cli("explain", write(SURVEY_WITH_BLANK_ROWS), "-k", 2, *PREPARATION_FLAGS).out)
    assert lines[0].startswith("D has 6 of 8 rows, 4 attributes")
    assert "X1 under 61 yes yes no" in lines
    assert "X5 61 and over no no yes" in lines
    assert "age: f(under 61) = 3, f(61 and over) = 3" in lines
    assert lines[-1] == "r = 6 / 6 = 100.00%"


@pytest.mark.parametrize("method", ["nfph", "bfph", "random", "cao", "huang"])
def test_rows_keep_their_numbers_when_others_are_left_out(cli, write, method):
    def explain(rows):
        flags = ["-k", 2, "--init", method, "--max-blank", 50]
        out = cli("explain", write(as_csv(rows)), *flags).out
        return squeezed(out[out.index("  X") :])

    def shift_number(match):
        return f"X{int(match[1]) + 2}"

    mostly_blank_rows = [("a", "", "", "")] * 2
    expected = [re.sub(r"X(\d)", shift_number, line) for line in explain(WORKED)]
    assert explain([*mostly_blank_rows, *WORKED]) == expected


def test_ranges_are_counted_from_low_to_high(cli, write):
    out = cli("explain", write(UNEVEN_AGES), "-k", 2, "--bins", 3).out
    assert "age: f(under 9) = 2, f(9 to under 100) = 4, f(100 and over) = 3, f(?) = 1" in out
    assert "a tie compares its name as text" in out


def test_a_value_that_one_row_of_a_larger_cluster_holds_is_pointed_out(cli, write):
    rows = [[name, "tea", "cash"] for name in ("ann", "bob", "cy")] + [["di", "milk", "card"]]
    lines = squeezed(cli("explain", write(as_csv(rows)), "-k", 2).out)
    assert "Not typical, as only one member has the value: c0 in Z0" in lines


def test_a_shortened_value_keeps_the_word_that_tells_it_from_the_others(cli, write):
    answer = "On my last three visits to the town library it was {} inside for most of the day"
    rows = [[answer.format("noisy")]] * 3 + [[answer.format("quiet")]] * 2
    lines = squeezed(cli("explain", write(as_csv(rows)), "-k", 1).out)
    mode_line = next(line for line in lines if line.startswith("Z0"))
    assert "..." in mode_line
    assert "noisy" in mode_line


def test_free_text_is_shortened_to_the_words_that_differ(cli, write):
    answer = "On my last three visits to the town library I read {} pages over most of the day"
    rows = [[answer.format(page_count)] for page_count in range(1000, 1300)]
    lines = squeezed(cli("explain", write(as_csv(rows)), "-k", 1).out)
    assert [re.findall(r"\d+", line) for line in lines[3:5]] == [["0", "1000"], ["1", "1001"]]


def test_a_loop_that_was_cut_short_says_so(explain_worked):
    lines = explain_worked("--max-iter", 1)
    assert lines[-1] == "STOP --max-iter ended the loop: 1 iteration, cost 5"
