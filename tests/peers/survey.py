"""Print the findings of docs/explanation/peers.md, which lists what must be installed first.

python -m tests.peers.survey --npm FOLDER_WITH_NODE_MODULES --weka WEKA_JAR
"""

import argparse

import numpy

from refkmodes.oracle.cases.suites import RANDOM_CASE_COUNT, cases_for
from refkmodes.oracle.conformance.ask import make_questions
from refkmodes.oracle.conformance.connect.function import Function
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.runner import run_suite
from tests.peers import adapters

CLAUSES = ["PROTOCOL", "EQ2", "EQ1", "THM1", "THM2", "SCORE", "CAO", "FARTHEST", "LOOP"]
NPM_TRIES = 3600


def print_scorecards(peers):
    """Print each peer's report, then a Markdown table. `peers` is {name: (adapter, inits)}."""
    header = ["Package", "Starts", *CLAUSES, "Level"]
    table = [header, ["---"] * len(header)]
    for name, (adapter, inits) in peers.items():
        cases = cases_for("paper", "quick", 0, RANDOM_CASE_COUNT)
        plan = Plan("paper", "quick", keep_going=True)
        report = run_suite(Function(adapter), make_questions(cases, inits, "codes"), plan)
        print(f"\n== {name}\n{report}", flush=True)
        cells = [describe_counts(report.scorecard().get(clause)) for clause in CLAUSES]
        table.append([name, ", ".join(inits), *cells, report.highest_level or "none"])
    print()
    for cells in table:
        print(f"| {' | '.join(cells)} |")


def describe_counts(counts):
    if counts is None:
        return "-"
    return f"{counts.broken} of {counts.held + counts.broken}"


def show_kmodes_without_labels():
    from kmodes.kmodes import KModes

    model = KModes(2).fit(numpy.array([["a"], ["b"], ["a"]]))
    print("kmodes, rows a b a, k = 2: labels_ is", model.labels_)


def show_kluster_fudge_recoding():
    from kluster_fudge import KModes

    model = KModes(n_clusters=2, n_init=1, init_method="cao", random_state=0)
    model.fit(numpy.array([["a"], ["b"]]))
    label_of_b = model.predict(numpy.array([["b"]]))
    print("kluster-fudge, rows a b: labels", model.labels, "but b alone", label_of_b)


def show_faster_kmodes_run(rows, start_modes, random_seed):
    """Print what becomes of the caller's starting modes, and which modes the model ends with."""
    from FasterKModes import FasterKModes

    model = FasterKModes(len(start_modes), n_init=1, random_state=random_seed, print_log=False)
    start = adapters.as_array(start_modes)
    model.fit(adapters.as_array(rows), init_C=start)
    print(
        f"FasterKModes, rows {rows} from {start_modes}: init_C becomes {start.tolist()}, "
        f"the modes are {model.C.tolist()}, has labels: {hasattr(model, 'labels_')}"
    )


def show_npm_crash_rate(adapter):
    crash_count = 0
    for _ in range(NPM_TRIES):
        try:
            adapter([[2, 2], [0, 2], [1, 0], [0, 2], [1, 0]], 3, "own")
        except RuntimeError:
            crash_count += 1
    print(f"npm's kmodes, rows 22 02 10 02 10, k = 3: {crash_count} crashes in {NPM_TRIES} runs")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--npm", required=True)
    parser.add_argument("--weka", required=True)
    args = parser.parse_args()
    npm = adapters.npm_kmodes(args.npm)
    # These are faults that the protocol cannot see, and the rate of one that comes by chance.
    show_kmodes_without_labels()
    show_kluster_fudge_recoding()
    show_faster_kmodes_run([[0], [1], [1], [2]], [[0], [2]], random_seed=0)
    show_faster_kmodes_run([[0, 0], [0, 1]], [[0, 0], [0, 0]], random_seed=3)
    show_npm_crash_rate(npm)
    print_scorecards(
        {
            "Weka": (adapters.weka(args.weka), ["bfph"]),
            "kmodes (npm)": (npm, ["own"]),
            "kluster-fudge": (adapters.kluster_fudge, ["own"]),
            "kmodes": (adapters.kmodes, ["given", "cao"]),
            "FasterKModes": (adapters.faster_kmodes, ["given", "own"]),
        }
    )
