import json

import pytest

from tests.examples import WORKED, WORKED_RESULT, as_csv
from tests.oracle.verification.test_steps import STEPS


def test_verify_gives_its_verdict_in_the_exit_status(cli, write):
    path = write(as_csv(WORKED))
    run = cli("verify", path, write(WORKED_RESULT | {"init": "nfph"}, "r.json"))
    assert run.status == 0
    assert run.out.split()[0] == "PASS"
    run = cli("verify", path, "-", stdin=json.dumps(WORKED_RESULT | {"cost": 5}).encode())
    assert run.status == 1
    assert run.out.split()[:2] == ["FAIL", "EQ1:"]


def test_a_run_cut_short_verifies(cli, write):
    path = write(as_csv(WORKED))
    result = write(cli(path, "-k", 2, "--max-iter", 1, "--json").out, "r.json")
    assert cli("verify", path, result, "--json").json["not_checked"].keys() == {"THM2"}


def test_a_wrong_step_and_integer_codes_are_named(cli, write):
    def out(change):
        return cli("verify", write(as_csv(WORKED)), write(WORKED_RESULT | change, "r.json")).out

    assert "LOOP: starting mode 1" in out({"steps": STEPS[1:]})
    assert "ORDER: no mode holds any value of the data" in out(
        {"modes": [[1, 0, 0, 0], [2, 0, 1, 1]]}
    )


@pytest.mark.parametrize("keys", [["labels"], ["labels", "modes"]], ids=str)
def test_the_limit_on_rows_times_clusters_holds_with_or_without_modes(
    cli, write, monkeypatch, keys
):
    path = write(as_csv(WORKED))
    result = write({key: WORKED_RESULT[key] for key in keys}, "r.json")
    monkeypatch.setattr("refkmodes.cli.limits.MAX_ROWS_BY_K", 6 * 2)
    assert cli("verify", path, result).status == 0
    monkeypatch.setattr("refkmodes.cli.limits.MAX_ROWS_BY_K", 6 * 2 - 1)
    run = cli("verify", path, result)
    assert run.status == 2
    assert "has 12 rows times clusters, over the limit of 11" in run.err


def test_the_stored_cut_points_are_checked_and_no_new_ones(cli, write):
    path = write("age\n1\n2\n3\n4\n")
    document = cli(path, "-k", 2, "--bins", 2, "--json").json
    assert cli("verify", path, write(document, "r.json")).status == 0
    document["preparation"]["bins"]["age"]["cut_points"] = ["2"]
    assert cli("verify", path, write(document, "r.json")).status == 1


def test_a_file_with_other_rows_fails_with_a_warning(cli, write):
    result = write(cli(write(as_csv(WORKED)), "-k", 2, "--json").out, "r.json")
    run = cli("verify", write(as_csv(WORKED[1:])), result)
    assert run.status == 1
    assert "has 5 rows, but" in run.err
    assert "not the file that was clustered" in run.err


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("a,b\nx,y\n,\nx,y\nx,y\n", "--keep-empty-rows"),
        ("a,b\nWhy?,How?\nx,y\nx,y\nx,y\n", "--header-rows 1"),
        ("a,b\nWhy?,How?\nx,y\n,\nx,y\nx,y\n", "--keep-empty-rows --header-rows 1"),
    ],
)
def test_labels_for_lines_that_are_no_rows_here_get_the_flags_for_them(cli, write, content, flags):
    path = write(content)
    result = write({"labels": [0] * (content.count("\n") - 1)}, "r.json")
    run = cli("verify", path, result)
    assert run.status == 2
    assert f"pass {flags}." in run.err
    assert cli("verify", path, result, *flags.split()).status == 0


def test_a_label_for_an_empty_row_is_reported_with_both_counts(cli, write):
    path = write("a,b\nx,y\n,\nx,y\n")
    run = cli("verify", path, write({"labels": [0, 0, 0]}, "r.json"))
    assert "since it has 3 labels and " in run.err
    assert " has only 2 rows of data. " in run.err
