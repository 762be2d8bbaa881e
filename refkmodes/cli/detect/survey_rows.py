"""Tell the second or third header row of a survey export from the first respondent. The row in
question is given as `cells`, each of which knows its column's name and the values below it in that
column. A label is a word of a header row, such as the "Response" that SurveyMonkey writes there.

`resembles_header_row` looks for the shapes of such rows, which a respondent may have by chance.
`is_clear_header_row` then asks for proof, since taking a row for a header loses it as data.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import dropwhile, pairwise
from typing import NamedTuple

from refkmodes.cli.column_names import OPEN_ENDED_RESPONSE, are_distinct_names, is_response_label
from refkmodes.cli.spellings import are_all_numbers, canonical_number, is_missing_marker

_QUESTION_ID = r"[A-Za-z]{1,4}\d+([_.#]\w+)*"  # such as Q12_3 or V7
_MIN_SENTENCE_WORDS = 5  # one more than in "Neither agree nor disagree"
_CLEAR_REPEAT_COUNT = 3  # a respondent may well give a rare answer twice
_MAX_RATING_SCALE_POINTS = 7  # more different words than this are not the answers to one question
# The first cells of the two header rows of SurveyMonkey and of Qualtrics' legacy format, reduced
# to lower-case letters and digits.
_KNOWN_FIRST_COLUMNS = {("respondentid", ""), ("v1", "responseid")}


class CandidateCell(NamedTuple):
    """One cell of a row that may be a further header row, with what is above and below it."""

    column_name: str  # from the header rows above
    text: str
    counts_below: Counter[str]  # how often each value occurs in the rows below; never empty

    def is_absent_below(self) -> bool:
        return self.text not in self.counts_below

    def is_blank_unlike_rows_below(self) -> bool:
        return self.text == "" and self.is_absent_below()

    def has_values_below(self) -> bool:
        return any(value != "" for value in self.counts_below)

    def is_answer_given_below(self) -> bool:
        """Return whether the text is one of several values that the column has below.

        A column's only value does not count, since a tick box has its label for its only value.
        """
        values_below = self.counts_below.keys() - {""}
        return self.text in values_below and len(values_below) > 1

    def is_unlikely_answer(self) -> bool:
        """Return whether the text is absent below, in a column where new answers are rare.

        For example:

            text       values below           result
            (blank)    Ann, Bob, Eve          True, since nobody else left it blank
            Age        31, 45, 27             True, since the others are numbers
            Drink      tea, cola, tea, tea    True, since values occur twice or more on average
            Joe        Ann, Bob, Eve          False, since new text is usual here
        """
        if not self.is_absent_below():
            return False
        values_recur = self.counts_below.total() >= 2 * len(self.counts_below)
        return self.text == "" or self.is_text_in_numeric_column() or values_recur

    def cannot_be_answer(self) -> bool:
        """Return whether the cell is "Response", blank above no blanks, or text above numbers."""
        if is_response_label(self.text) or self.is_blank_unlike_rows_below():
            return True
        return self.is_text_in_numeric_column() and not is_missing_marker(self.text)  # such as NA

    def is_blank_in_id_column(self) -> bool:
        """Return whether this cell is empty, and the values below it look like respondents' IDs.

        IDs are never empty or repeated. Either each has a digit, as in R1, R2, R3, or there are
        more of them than a rating scale has points. So Good, Fair, Poor are not IDs.
        """
        values = list(self.counts_below.elements())  # one for each row below
        has_repeats = len(set(values)) < len(values)
        if self.text != "" or "" in values or has_repeats:
            return False
        all_have_digits = all(re.search(r"\d", value) for value in values)
        return all_have_digits or len(values) > _MAX_RATING_SCALE_POINTS

    def is_text_in_numeric_column(self) -> bool:
        return canonical_number(self.text) is None and are_all_numbers(self.counts_below)

    def is_number_in_numeric_column(self) -> bool:
        return canonical_number(self.text) is not None and are_all_numbers(self.counts_below)

    def spells_column_name(self) -> bool:
        """Return whether the text spells the column's name again, as "Start Date" for StartDate."""
        letters = _letters_and_digits(self.text)
        is_same = letters != "" and letters == _letters_and_digits(self.column_name)
        return is_same and canonical_number(self.text) is None

    def has_question_mark(self) -> bool:
        return "?" in self.text[1:]  # a "?" with no text before it marks a missing value

    def is_phrase_under_question_id(self) -> bool:
        """Return whether the text is several words, in a column with a name like Q1."""
        return " " in self.text and re.fullmatch(_QUESTION_ID, self.column_name) is not None

    def may_be_question(self) -> bool:
        return self.has_question_mark() or self.is_phrase_under_question_id()

    def is_clear_question(self) -> bool:
        """Return whether the text is surely the wording of a question, and not an answer.

        A question mark is enough. Without one, the text must be a sentence in a column with a name
        like Q1, be longer than every value below, and be unlikely as an answer:

            column name     Q1
            text            Tell us what you drink
            values below    tea, cola, tea, tea
        """
        if self.has_question_mark():
            return True
        return (
            self.is_phrase_under_question_id()
            and len(self.text.split()) >= _MIN_SENTENCE_WORDS
            and all(len(self.text) > len(value) for value in self.counts_below)
            and self.is_unlikely_answer()
        )


def resembles_header_row(cells: Sequence[CandidateCell]) -> bool:
    """Return whether a row may be a further header row, rather than the first respondent."""
    # A text that later respondents give too is an answer. "Response" is a survey tool's own word.
    answer_count = sum(cell.is_answer_given_below() for cell in cells)
    response_count = sum(is_response_label(cell.text) and cell.is_absent_below() for cell in cells)
    if response_count > answer_count:  # Either sign can arise by chance, so the majority decides.
        return True
    if answer_count > 0:
        return False

    # The row needs a cell that is out of place, such as "Age" above a column of numbers.
    if not any(cell.is_unlikely_answer() for cell in cells):
        return False
    return (
        _names_options_of_a_question(cells)  # `,Milk,Sugar` under `Id,Extras?,`
        or _repeats_a_label(cells)  # `,Antwort,Antwort`, from a survey tool in German
        or _may_be_names_or_questions(cells)  # `Start Date,Colour?` under `StartDate,Q1`
    )


def is_clear_header_row(cells: Sequence[CandidateCell]) -> bool:
    """Return whether a row that resembles a header row is certainly one, and not a respondent."""
    if _has_signature_of_export(cells):  # such as the text "Open-Ended Response"
        return True
    if any(cell.is_answer_given_below() or cell.is_number_in_numeric_column() for cell in cells):
        return False  # A respondent could well have written that cell.
    return (
        _clearly_names_options(cells)  # `,Milk,Sugar` under `Id,Extras?,`
        or _has_several_response_labels(cells)  # `Response,Response,Response`
        or _repeats_label_after_blank_start(cells)  # `,Antwort,Antwort,Antwort`
        or _clearly_has_names_or_questions(cells)  # `Start Date,Colour?` under `StartDate,Q1`
    )


def _clearly_names_options(cells: Sequence[CandidateCell]) -> bool:
    return _names_options_of_a_question(cells) and any(cell.cannot_be_answer() for cell in cells)


def _has_signature_of_export(cells: Sequence[CandidateCell]) -> bool:
    """Return whether any cell shows that a survey tool wrote this row, and not a respondent."""
    first = cells[0]
    name_and_text = (_letters_and_digits(first.column_name), _letters_and_digits(first.text))
    if name_and_text in _KNOWN_FIRST_COLUMNS and first.is_absent_below():
        return True  # such as "ResponseID" under "V1", as Qualtrics writes it
    if any(cell.is_blank_in_id_column() for cell in cells):
        return True  # no respondent lacks an ID
    return any(cell.text.casefold() == OPEN_ENDED_RESPONSE for cell in cells)  # from SurveyMonkey


def _names_options_of_a_question(cells: Sequence[CandidateCell]) -> bool:
    """Return whether some columns share a question, and this row gives each a name of its own.

    A column with an empty or repeated name shares the question of the column on its left. In each
    such pair of neighbours, the row's two texts must be filled and differ. Under the header
    `Id,With what?,` the row `,Milk,Sugar` names options, but `,Milk,Milk` does not.
    """
    name_count = sum(cell.column_name != "" for cell in cells)
    if name_count < 2:  # a header with one name, such as `Sales,,`, is more likely a title
        return False
    neighbours = _find_neighbours_sharing_a_question(cells)
    if not neighbours:
        return False
    return all(are_distinct_names([left.text, right.text]) for left, right in neighbours)


def _find_neighbours_sharing_a_question(
    cells: Sequence[CandidateCell],
) -> list[tuple[CandidateCell, CandidateCell]]:
    """Return each pair of neighbours whose right column has the left one's name, or no name.

    Here the pairs are (kind, size) and (Milk, Sugar):

        header    | Id | cup  | cup  | With what? | (empty) |
        row       |    | kind | size | Milk       | Sugar   |

    A right column with no text in this row or below is passed over.
    """
    # The columns before the first name have no question to share.
    cells_from_first_name = dropwhile(lambda cell: cell.column_name == "", cells)
    neighbours = []
    for left, right in pairwise(cells_from_first_name):
        shares_question = right.column_name == left.column_name or right.column_name == ""
        is_used = right.text != "" or right.has_values_below()  # not just a trailing separator
        if shares_question and is_used:
            neighbours.append((left, right))
    return neighbours


def _repeats_a_label(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row starts with a blank, unlike the rows below, and repeats a new word.

    A word is new if its column has values below, but never that word. The second row of a
    SurveyMonkey export has this form in any language:

        header    | Id | Getränk? | Wann?   |
        row       |    | Antwort  | Antwort |
        below     | 17 | Tee      | morgens |
    """
    if not cells[0].is_blank_unlike_rows_below():
        return False
    new_words = [
        cell.text
        for cell in cells
        if _is_word(cell.text) and cell.is_absent_below() and cell.has_values_below()
    ]
    return len(set(new_words)) < len(new_words)  # some word is there twice


def _may_be_names_or_questions(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row may repeat the column names, or give the survey's questions.

    Every cell must be filled, with a text that does not come again in its column. Under the
    header `StartDate,Q1`, the row then qualifies in either of two ways:

        Start Date,Colour    one cell is its column's name, in any spelling
        When?,Colour         at least half of the cells may be questions
    """
    if any(cell.text == "" or cell.text in cell.counts_below for cell in cells):
        return False
    if any(cell.spells_column_name() for cell in cells):
        return True
    question_count = sum(cell.may_be_question() for cell in cells)
    return question_count >= len(cells) / 2


def _has_several_response_labels(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row holds the word "Response" too often to be a respondent's answers."""
    values_below = _all_values_below(cells)
    labels = [
        cell for cell in cells if is_response_label(cell.text) and cell.text not in values_below
    ]
    if len(labels) == 2:  # Twice may be chance, so one more sign of a header is needed.
        are_column_names_questions = all("?" in cell.column_name for cell in labels)
        lacks_respondent_id = cells[0].is_blank_unlike_rows_below()  # as in `,Response,Response`
        return are_column_names_questions or lacks_respondent_id
    return len(labels) >= _CLEAR_REPEAT_COUNT


def _repeats_label_after_blank_start(cells: Sequence[CandidateCell]) -> bool:
    """Return whether a row is a second header row of the kind `,Antwort,Antwort,Antwort`.

    Its first cell must be blank, and it must have a word three times that no row below has. A
    respondent would hardly do both.
    """
    if not cells[0].is_blank_unlike_rows_below():  # the rows below have an ID there, say
        return False
    values_below = _all_values_below(cells)
    new_words = [
        cell.text for cell in cells if _is_word(cell.text) and cell.text not in values_below
    ]
    return any(count >= _CLEAR_REPEAT_COUNT for count in Counter(new_words).values())


def _clearly_has_names_or_questions(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row clearly repeats the column names, or gives the survey's questions."""
    if not _may_be_names_or_questions(cells):
        return False
    # This comparison ignores case, spaces and punctuation.
    name_cells = [cell for cell in cells if cell.spells_column_name()]
    # No respondent would answer "Start Date" in the column StartDate, so one such cell is enough.
    if any(cell.text != cell.column_name for cell in name_cells):
        return True
    # An exact copy of a name, or a question, might be an answer. So it takes two different ones.
    copied_names = {cell.text for cell in name_cells}
    questions = {cell.text for cell in cells if cell.is_clear_question()}
    return len((copied_names | questions) - _all_values_below(cells)) >= 2


def _all_values_below(cells: Sequence[CandidateCell]) -> set[str]:
    return {value for cell in cells for value in cell.counts_below}


def _is_word(text: str) -> bool:
    return len(text) > 1 and text[0].isalpha() and not is_missing_marker(text)


def _letters_and_digits(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())
