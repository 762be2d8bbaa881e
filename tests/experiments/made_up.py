"""A small table with three classes, which stands in for a data set of the paper."""

from collections import Counter

from refkmodes.experiments.datasets import DATA_SETS, LabelledData
from refkmodes.oracle.cases.recipes import planted

ROW_COUNT = 40
_CLASS_AND_VALUES = planted(ROW_COUNT, 9, 4, 3, 55, 2)
ROWS = [row[1:] for row in _CLASS_AND_VALUES]
CLASSES = [row[0] for row in _CLASS_AND_VALUES]
MADE_UP = LabelledData(DATA_SETS[0], ROWS, CLASSES)


def accuracy_of(labels):
    """Return the percentage of ROWS that are in the commonest class of their cluster."""
    counts = Counter(zip(labels, CLASSES, strict=True))
    correct_count = sum(max(counts[label, name] for name in CLASSES) for label in set(labels))
    return 100 * correct_count / ROW_COUNT
