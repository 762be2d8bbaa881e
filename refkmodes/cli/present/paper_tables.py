"""`reproduce`: our Tables 1 and 2 beside the paper's, as rows of text and as JSON."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

from refkmodes.cli.saved.writing import FORMAT
from refkmodes.experiments.reproduction import METHODS, SWAPS, Cell, Reproduction

METHOD_NAMES = {"random": "Random", "bfph": "BFPH", "nfph": "NFPH"}
_BEYOND_NAMES = METHOD_NAMES | {"cao": "Cao*", "huang": "Huang*", "swaps": f"NFPH + {SWAPS} swaps*"}
CREDIT = "Data and class labels: the UCI Machine Learning Repository and its donors."


class Titled(NamedTuple):
    title: str
    rows: list[list[str]]


def paper_tables(found: Sequence[Reproduction], runs: int, seed: int) -> list[Titled]:
    tables = [Titled("Table 1. The data sets", _table1(found))]
    title = f"Table 2. Accuracy in %; Random and BFPH are means of {runs} runs, seed {seed}"
    tables.append(Titled(title, _table2(found)))
    if found[0].every_first_row is not None:
        rows = [["Data set", "Exact", "Paper", "Difference"]]
        for r in found:
            rows.append(
                [r.source.name, *_beside(r.every_first_row or 0, r.cells["bfph"].published)]
            )
        tables.append(Titled("BFPH's mean accuracy over every first row", rows))
    if found[0].by_ties is not None:
        rows = [["row,cluster,value", *(r.source.name for r in found)]]
        for ties in found[0].by_ties:
            rows.append([str(ties), *(f"{(r.by_ties or {})[ties]:.2f}" for r in found)])
        rows.append(["Paper", *(f"{r.cells['nfph'].published:.2f}" for r in found)])
        tables.append(Titled("NFPH's accuracy under each set of tie rules", rows))
    if found[0].beyond is not None:
        for figure, title in (("accuracy", "accuracy in %"), ("cost", "cost")):
            rows = [["Data set", *_BEYOND_NAMES.values()]]
            for r in found:
                means = (getattr((r.beyond or {})[method], figure) for method in _BEYOND_NAMES)
                rows.append(
                    [
                        r.source.name,
                        *(f"{mean:.{2 if figure == 'accuracy' else 1}f}" for mean in means),
                    ]
                )
            tables.append(
                Titled(f"Not in the paper: {title}, with * for methods from elsewhere", rows)
            )
    return tables


def paper_document(found: Sequence[Reproduction], runs: int, seed: int) -> dict[str, Any]:
    data_sets = []
    for r in found:
        size, attributes, distribution = r.table1
        entry: dict[str, Any] = {"name": r.source.name, "size": size, "attributes": attributes}
        entry |= {"class_distribution": distribution, "matches_table1": r.table1 == r.source.table1}
        entry |= {method: _cell_document(cell) for method, cell in r.cells.items()}
        if r.every_first_row is not None:
            entry["bfph_every_first_row"] = round(r.every_first_row, 6)
        if r.by_ties is not None:
            entry["nfph_by_ties"] = {str(ties): round(a, 6) for ties, a in r.by_ties.items()}
        if r.beyond is not None:
            entry["not_in_the_paper"] = {
                method: {figure: round(mean, 6) for figure, mean in means._asdict().items()}
                for method, means in r.beyond.items()
            }
        data_sets.append(entry)
    return {"format": FORMAT, "runs": runs, "seed": seed, "credit": CREDIT, "data_sets": data_sets}


def _cell_document(cell: Cell) -> dict[str, Any]:
    # Rounded, because Pythons differ in the last bit of a standard deviation.
    error = cell.standard_error
    return {
        "mean": round(cell.mean, 6),
        "paper": cell.published,
        "difference": round(cell.mean - cell.published, 6),
        "standard_error": None if error is None else round(error, 6),
        "accuracies": [round(a, 6) for a in cell.accuracies],
    }


def _table1(found: Sequence[Reproduction]) -> list[list[str]]:
    rows = [["Data set", "Size", "Attributes", "Classes", "Class distribution", "Paper"]]
    for r in found:
        size, attributes, distribution = r.table1
        counts = [size, attributes, len(distribution), "/".join(map(str, distribution))]
        rows += [
            [r.source.name, *map(str, counts), "same" if r.table1 == r.source.table1 else "differs"]
        ]
    return rows


def _table2(found: Sequence[Reproduction]) -> list[list[str]]:
    rows = [["Data set", "Seeding", "Ours", "Paper", "Difference", "Standard error"]]
    for r in found:
        for method, cell in r.cells.items():
            error = "-" if cell.standard_error is None else f"{cell.standard_error:.2f}"
            rows += [
                [r.source.name, METHOD_NAMES[method], *_beside(cell.mean, cell.published), error]
            ]
    for method in METHODS:
        ours = fmean(r.cells[method].mean for r in found)
        # The paper rounds a half upward: its 81.1475 and 88.625 are 81.15 and 88.63.
        paper = round(fmean(r.cells[method].published for r in found) + 1e-9, 2)
        rows.append(["Average", METHOD_NAMES[method], *_beside(ours, paper), "-"])
    return rows


def _beside(ours: float, paper: float) -> list[str]:
    difference = round(ours, 2) - paper
    return [f"{ours:.2f}", f"{paper:.2f}", f"{difference:+.2f}" if difference else "0.00"]
