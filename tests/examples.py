"""Tables that many tests share. spec/README.md derives the worked result step by step."""

import csv
import subprocess
from pathlib import Path

ROOT = Path(__file__).parents[1]
LUNCH = ROOT / "docs" / "lunch.csv"


def table(words):
    """'ab cd' is [("a", "b"), ("c", "d")]."""
    return [tuple(word) for word in words.split()]


def as_csv(rows):
    header = [f"c{j}" for j in range(len(rows[0]))]
    return "".join(",".join(row) + "\n" for row in [header, *rows])


def compiled(program, function=None, *flags):
    """The C template, with its own k-modes or with the function from a file."""
    own = [f'-DKMODES="{function}"'] if function else []
    command = ["cc", "-O2", *flags, *own, "-o", program, ROOT / "spec/adapters/kmodes.c"]
    subprocess.run(command, check=True, capture_output=True)
    return program


def mushroom(folder):
    """Its rows, without the class."""
    with open(Path(folder, "mushroom.csv"), newline="") as file:
        return [[r[name] for name in r if name != "class"] for r in csv.DictReader(file)]


# The worked example of spec/README.md: NFPH with k = 2.
WORKED = table("caab baba cabb baaa aabb bbaa")
WORKED_RESULT = {
    "labels": [1, 0, 1, 0, 1, 0],
    "modes": table("baaa cabb"),
    "cost": 4,
    "seeds": [1, 0],
}
# From the modes ab and bc, every row ends in cluster 0.
EMPTYING = table("ab cc cb ca ac bc ac ca")
