"""Make column names from the rows of a header. These are fixed rules, and guess nothing."""

from collections.abc import Sequence

from refkmodes.cli.records import Record

# SurveyMonkey writes these under a question. They give the kind of answer, and name nothing.
OPEN_ENDED_RESPONSE = "open-ended response"
_RESPONSE_LABELS = ("response", OPEN_ENDED_RESPONSE)


def join_header_rows(header_records: Sequence[Record]) -> list[str]:
    """Return a name for each cell of the first header row. A name may be empty or repeated.

    While the names do not tell the columns apart, the next row is joined on. So the rows
        Id,With what?,
        ,Milk,Sugar
    give "Id", "With what?: Milk" and "With what?: Sugar".
    """
    names = header_records[0].cells
    if any(map(holds_import_ids, header_records)):
        return names  # Qualtrics' first row always has the names
    for record in header_records[1:]:
        pairs = zip(names, record.cells, strict=False)
        used_names = [name for name, detail in pairs if name or detail]
        if are_distinct_names(used_names):
            break
        names = _append_details(names, record.cells)
    return names


def make_names_unique(names: Sequence[str]) -> list[str]:
    """Replace empty and repeated names, using the column's position from 1.

    So ["", "a", "a"] gives ["column1", "a", "a_3"].
    """
    taken = set(names)
    unique_names: dict[str, None] = {}  # an ordered set
    for position, name in enumerate(names, start=1):
        if not name or name in unique_names:
            name = f"{name}_{position}" if name else f"column{position}"
            while name in taken:
                name += "_"
            taken.add(name)
        unique_names[name] = None
    return list(unique_names)


def are_distinct_names(names: Sequence[str]) -> bool:
    """Return whether no name is empty and no two are equal."""
    return all(names) and len(set(names)) == len(names)


def is_response_label(cell: str) -> bool:
    """Return whether the cell is SurveyMonkey's "Response" or "Open-Ended Response"."""
    return cell.casefold() in _RESPONSE_LABELS


def holds_import_ids(record: Record) -> bool:
    """Return whether most filled cells are like {"ImportId":"QID1"}: Qualtrics' last header row."""
    id_count = sum(cell.startswith("{") and "ImportId" in cell for cell in record.cells)
    return 2 * id_count > record.filled_count


def _append_details(names: Sequence[str], details: Sequence[str]) -> list[str]:
    """Return "name: detail" for each column, where `details` is the header row below `names`.

    An empty name above a detail continues the question to its left.
    """
    joined_names = list(names)
    question = ""
    for index, (name, detail) in enumerate(zip(names, details, strict=False)):
        if name or not detail:
            question = name
        if not detail or detail == question or is_response_label(detail):
            joined_names[index] = question
        elif question:
            joined_names[index] = f"{question}: {detail}"
        else:
            joined_names[index] = detail
    return joined_names
