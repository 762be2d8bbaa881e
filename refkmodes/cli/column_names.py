"""Make column names from the rows (records) of a CSV header, by fixed rules that guess nothing."""

from collections.abc import Sequence

from refkmodes.cli.records import Record

# SurveyMonkey writes these under a question. They give the kind of answer, and name nothing.
OPEN_ENDED_RESPONSE = "open-ended response"
_RESPONSE_LABELS = ("response", OPEN_ENDED_RESPONSE)


def join_header_rows(header_records: Sequence[Record]) -> list[str]:
    """Return a name for each cell of the first header row. A name may be empty or repeated.

    As long as some names are empty or repeated, the next row is joined on:

        first row     Id | With what?       |
        second row       | Milk             | Sugar
        result        Id | With what?: Milk | With what?: Sugar

    An export of the survey tool Qualtrics is never joined, since its first row has the names.
    Such an export is known by a header row of cells like {"ImportId":"QID1"}.
    """
    names = header_records[0].cells
    is_qualtrics_export = any(map(holds_import_ids, header_records))
    if is_qualtrics_export:
        return names
    for record in header_records[1:]:
        if not _has_empty_or_repeated_name(names, next_row=record.cells):
            break
        names = _join_two_rows(names, record.cells)
    return names


def make_names_unique(names: Sequence[str]) -> list[str]:
    """Replace empty and repeated names, using the column's position from 1.

    A new name that is already taken gets underscores added until it is free.

    >>> make_names_unique(["", "a", "a"])
    ['column1', 'a', 'a_3']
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


def _has_empty_or_repeated_name(names: Sequence[str], next_row: Sequence[str]) -> bool:
    """Return whether any of `names` is empty or repeated, in the columns that `next_row` reaches.

    A column that is empty in `next_row` too, as after a trailing separator, needs no name.
    """
    pairs = zip(names, next_row, strict=False)
    return not are_distinct_names([name for name, cell_below in pairs if name or cell_below])


def _join_two_rows(upper_row: Sequence[str], lower_row: Sequence[str]) -> list[str]:
    """Return one name for each cell of `upper_row`, made of its question and the option below.

    An empty cell above an option takes the question from its left. An option that adds nothing is
    left out: an empty one, a copy of the question, or a survey tool's placeholder "Response".

    >>> _join_two_rows(["Id", "Drink", "", "When?"], ["", "tea", "cola", "Response"])
    ['Id', 'Drink: tea', 'Drink: cola', 'When?']
    """
    names = list(upper_row)  # any cell beyond the end of `lower_row` stays as it is
    question = ""
    for index, (upper_cell, option) in enumerate(zip(upper_row, lower_row, strict=False)):
        continues_question = upper_cell == "" and option != ""
        if not continues_question:
            question = upper_cell
        names[index] = _join_question_and_option(question, option)
    return names


def _join_question_and_option(question: str, option: str) -> str:
    """Return a name such as "Drink: tea", without a part that is empty or adds nothing."""
    if option == "" or option == question or is_response_label(option):
        return question
    if question == "":
        return option
    return f"{question}: {option}"
