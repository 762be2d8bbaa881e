"""The R template, with its own k-modes and with functions that behave as R's packages do."""

import json
import shutil
import subprocess

import pytest

from tests.examples import ROOT

TEMPLATE = ROOT / "spec" / "adapters" / "kmodes.R"


@pytest.fixture(scope="module", autouse=True)
def r_with_jsonlite():
    if not shutil.which("Rscript"):
        pytest.skip("R is not installed")
    if subprocess.run(["Rscript", "-e", "library(jsonlite)"], capture_output=True).returncode:
        pytest.skip("R's jsonlite package is not installed")


def ask(request, *own_files):
    line = json.dumps({"op": "cluster", **request}) + "\n"
    command = ["Rscript", TEMPLATE, *own_files]
    finished = subprocess.run(command, input=line.encode(), capture_output=True, check=True)
    return json.loads(finished.stdout)


@pytest.mark.no_cover
def test_the_template_passes_the_exact_level(cli):
    flags = ["--level", "exact", "--suite", "quick", "--inits", "given", "--cases", "40"]
    report = cli("conform", *flags, "--max-size", "2000", "--json", "--", "Rscript", TEMPLATE).json
    assert report["ok"]
    assert report["passed"] > 100


def test_text_that_r_would_take_for_missing_stays_text():
    rows = [["NA", ""], ["NA", ""], ["NA", "Inf"]]
    reply = ask({"rows": rows, "k": 1, "init": "given", "modes": [["NA", "Inf"]]})
    assert reply == {"labels": [0, 0, 0], "modes": [["NA", ""]], "cost": 1}


@pytest.mark.parametrize("convert", ["as.character", "function(code) factor(as.character(code))"])
def test_codes_that_come_back_as_text_or_factors_are_decoded(write, convert):
    own = f"""
    fit <- function(data, start) {{
      cat("A package may print its progress.\\n")
      last_row <- data[nrow(data), , drop = FALSE]
      list(labels = rep(1, nrow(data)), modes = as.data.frame(lapply(last_row, {convert})))
    }}
    """
    reply = ask({"rows": [[0], [7], [7]], "k": 1, "init": "own"}, write(own, "own.R"))
    assert reply == {"labels": [0, 0, 0], "modes": [[7]]}


@pytest.mark.parametrize(
    ("start", "error"),
    [
        ({"init": "own"}, "integer"),
        ({"init": "given", "modes": [["a"]]}, "data.frame"),
        ({"init": "given", "modes": [["a"], ["b"]]}, "There must be k starting modes."),
    ],
)
def test_a_package_gets_either_k_or_as_many_starting_modes(write, start, error):
    own = write("fit <- function(data, start) stop(class(start))\n", "own.R")
    assert ask({"rows": [["a"], ["b"]], "k": 1, **start}, own) == {"error": error}
