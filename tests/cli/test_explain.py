from refkmodes.oracle.cases.recipes import planted
from tests.cli.test_cluster import squeezed
from tests.examples import LUNCH, WORKED, as_csv
from tests.plain import draws


def test_the_worked_example_is_shown_step_by_step(cli, write):
    lines = iter(squeezed(cli("explain", write(as_csv(WORKED)), "-k", 2).out))
    for expected in [
        "X5 b b a a",
        "c0: f(b) = 3, f(c) = 2, f(a) = 1",
        "X0: 13, X1: 14, X2: 13, X3: 14, X4: 12, X5: 10",
        "TIE-ROW: X1, X3; 'first' takes X1",
        "X0: 3, X1: 0, X2: 2, X3: 1, X4: 2, X5: 2",
        "s2 = X0, with distance 3",
        "RADIUS No row is farther than 2 from its nearest seed",
        "No 2 centres can have a radius below 1.",
        "TIE-CLUSTER for X4: Z0, Z1; 'lowest' takes C0",
        "EQ1: P(U, Z) = 6",
        "Z1 c a b* b",
        "TIE-VALUE for Z0, c2: a, b; 'greatest' takes b",
        "X4 2 1 C0 -> C1",
        "EQ1: P(U, Z) = 5",
        "Z0 b a a* a",
        "STOP The assignment equals the one before: 2 iterations, cost 4",
    ]:
        assert expected in lines  # an iterator, so the order counts too


def test_a_large_table_is_abridged_to_a_few_screens(cli, write):
    out = cli("explain", write(as_csv(planted(600, 30, 12, 3, 70, 0))), "-k", 15).out
    assert "Abridged" in out
    assert "more half steps" in out
    assert len(out.splitlines()) < 130


def test_each_seeding_is_told_as_it_was(cli):
    def out(*flags):
        return cli("explain", LUNCH, "-k", 3, "--class", "group", *flags)

    assert "s1 = X7" in out("--init", "bfph", "--first", 7).out
    assert "RANDOM" in out("--init", "random").out
    assert "cheapest of 4 runs" in out("--init", "random", "--restarts", 4).err
    assert "r = 12 / 12 = 100.00%" in out().out
    assert out("-k", "2..3").status == 2


def test_methods_from_outside_the_paper_are_told_too(cli, write):
    def out(*flags):
        return squeezed(cli("explain", write(as_csv(WORKED)), "-k", 2, *flags).out)

    assert {"X0: 39, X1: 0, X2: 26, X3: 14, X4: 24, X5: 20", "s2 = X0, with product 39"} <= set(
        out("--init", "cao")
    )
    stream = draws(0)
    assert f"drawn {' '.join(WORKED[next(stream) % 6][j] for j in range(4))}" in out(
        "--init", "huang"
    )
    assert "P after the seeds' loop, and each swap that lowered it: 4" in out("--swaps", 3)
