"""The findings of docs/peers.md. Needs `pip install ".[peers]"`, a C compiler, Node.js and Java.

python -m tests.peers.survey --npm FOLDER_WITH_NODE_MODULES --weka WEKA_JAR
"""

import argparse

import numpy

from refkmodes.oracle.cases.suites import RANDOM_CASES, cases_for
from refkmodes.oracle.conformance.asking import questions
from refkmodes.oracle.conformance.callables import Function
from refkmodes.oracle.conformance.runner import Plan, conform
from tests.peers import adapters

CLAUSES = ["PROTOCOL", "EQ2", "EQ1", "THM1", "THM2", "SCORE", "CAO", "FARTHEST", "LOOP"]
TRIES = 3600


def scorecard(peers):
    rows = ["| Package | Starts | " + " | ".join(CLAUSES) + " | Level |", "|---" * 12 + "|"]
    for name, (adapter, inits) in peers.items():
        asked = questions(cases_for("paper", "quick", 0, RANDOM_CASES), inits, "codes")
        report = conform(Function(adapter), asked, Plan("paper", "quick", keep_going=True))
        print(f"\n== {name}\n{report}", flush=True)
        card = report.scorecard()
        cells = [f"{card[c][1]} of {sum(card[c])}" if c in card else "-" for c in CLAUSES]
        cells = [name, ", ".join(inits), *cells, report.highest_level or "none"]
        rows += [f"| {' | '.join(cells)} |"]
    print("", *rows, sep="\n")


def least_inputs(npm):
    """The faults that the protocol cannot see, and the rate of one that comes by chance."""
    import kluster_fudge
    from FasterKModes import FasterKModes
    from kmodes.kmodes import KModes

    letters = numpy.array([["a"], ["b"], ["a"]])
    print("kmodes, rows a b a, k = 2: labels_ is", KModes(2).fit(letters).labels_)

    model = kluster_fudge.KModes(n_clusters=2, n_init=1, init_method="cao", random_state=0)
    model.fit(letters[:2])
    print(
        "kluster-fudge, rows a b: labels", model.labels, "but b alone", model.predict(letters[1:2])
    )

    def faster(rows, start, seed=0):
        model = FasterKModes(len(start), n_init=1, random_state=seed, print_log=False)
        start = adapters.as_array(start)
        model.fit(adapters.as_array(rows), init_C=start)
        return start.tolist(), model.C.tolist(), hasattr(model, "labels_")

    print(
        "FasterKModes, rows 0 1 1 2 from 0 2: init_C, modes, has labels:",
        *faster([[0], [1], [1], [2]], [[0], [2]]),
    )
    print(
        "FasterKModes, rows 00 01 from 00 00:", *faster([[0, 0], [0, 1]], [[0, 0], [0, 0]], seed=3)
    )

    crashes = 0
    for _ in range(TRIES):
        try:
            npm([[2, 2], [0, 2], [1, 0], [0, 2], [1, 0]], 3, "own")
        except RuntimeError:
            crashes += 1
    print(f"npm's kmodes, rows 22 02 10 02 10, k = 3: {crashes} crashes in {TRIES} runs")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--npm", required=True)
    parser.add_argument("--weka", required=True)
    args = parser.parse_args()
    npm = adapters.npm_kmodes(args.npm)
    least_inputs(npm)
    scorecard(
        {
            "Weka": (adapters.weka(args.weka), ["bfph"]),
            "kmodes (npm)": (npm, ["own"]),
            "kluster-fudge": (adapters.kluster_fudge, ["own"]),
            "kmodes": (adapters.kmodes, ["given", "cao"]),
            "FasterKModes": (adapters.faster_kmodes, ["given", "own"]),
        }
    )
