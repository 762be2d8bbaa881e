"""Tell the second or third header row of a survey export from the first respondent. The row in
question is given as `cells`, each of which knows its column's name and the values below it.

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

    def is_new_in_column(self) -> bool:
        return self.text not in self.counts_below

    def is_only_blank_in_column(self) -> bool:
        return self.text == "" and self.is_new_in_column()

    def has_values_below(self) -> bool:
        return any(value != "" for value in self.counts_below)

    def is_answer_given_below(self) -> bool:
        """Return whether the text is one of several values that the column has below.

        A column's only value does not count, since a tick box has its label for its only value.
        """
        values_below = self.counts_below.keys() - {""}
        return self.text in values_below and len(values_below) > 1

    def is_unlikely_answer(self) -> bool:
        """Return whether the text is new in a column where a respondent would hardly add it.

        For example:

            text       values below           result
            (blank)    Ann, Bob, Eve          True, since nobody else left it blank
            Age        31, 45, 27             True, since the others are numbers
            Drink      tea, cola, tea, tea    True, since values occur twice or more on average
            Joe        Ann, Bob, Eve          False, since new text is usual here
        """
        if not self.is_new_in_column():
            return False
        values_recur = self.counts_below.total() >= 2 * len(self.counts_below)
        return self.text == "" or self.is_text_in_numeric_column() or values_recur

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
    """Return whether a row looks like the second header row of a survey export.

    SurveyMonkey fills that row with the label "Response", so a row qualifies if it has more of
    those than answers that others give too. Any other row must have no such answer, and a cell
    that is unlikely as an answer. It must also have one of three shapes:

                  it labels options           it repeats a label          it restates names
        header    Id | Extras? | Extras?      Id | Wer?    | Wann?        StartDate  | Q1
        row          | Milk    | Sugar           | Antwort | Antwort      Start Date | Colour?
    """
    answer_count = sum(cell.is_answer_given_below() for cell in cells)
    label_count = sum(is_response_label(cell.text) and cell.is_new_in_column() for cell in cells)
    if label_count > answer_count:
        return True
    if answer_count > 0 or not any(cell.is_unlikely_answer() for cell in cells):
        return False
    return _labels_options_of_a_question(cells) or _repeats_a_label(cells) or _restates_names(cells)


def is_clear_header_row(cells: Sequence[CandidateCell]) -> bool:
    """Return whether a row that resembles a header row is certainly one, and not a respondent.

    The signature of a survey tool, such as the label "Open-Ended Response", is always enough.
    Otherwise no cell may look like an answer, and the row must clearly be one of these:

        a row of    such as                       under the header
        options     id,kind,size                  who,cup,cup
        labels      Response,Response,Response    Q1,Q2,Q3
        names       Start Date,Colour?            StartDate,Q1

    Rare text alone, as in `Strongly disagree,Never`, proves nothing, since a small table has many
    rare answers.
    """
    if _has_signature_of_export(cells):
        return True
    if any(cell.is_answer_given_below() or cell.is_number_in_numeric_column() for cell in cells):
        return False
    return (
        _is_clear_row_of_options(cells)
        or _is_clear_row_of_labels(cells)
        or _is_clear_row_of_names(cells)
    )


def _has_signature_of_export(cells: Sequence[CandidateCell]) -> bool:
    """Return whether any cell shows that a survey tool wrote this row.

    Each line here describes one such cell:

        column                            text                   written by
        the first, named V1               ResponseID             Qualtrics
        the first, named Respondent ID    (blank)                SurveyMonkey
        any that has IDs below            (blank)                any tool, as nobody lacks an ID
        any                               Open-Ended Response    SurveyMonkey, for free text

    In the first two cases, the text must not occur again in its column.
    """
    first = cells[0]
    name_and_text = (_letters_and_digits(first.column_name), _letters_and_digits(first.text))
    if name_and_text in _KNOWN_FIRST_COLUMNS and first.is_new_in_column():
        return True
    return any(
        cell.is_blank_in_id_column() or cell.text.casefold() == OPEN_ENDED_RESPONSE
        for cell in cells
    )


def _labels_options_of_a_question(cells: Sequence[CandidateCell]) -> bool:
    """Return whether some columns share a question, and this row gives each a label of its own.

    Here the last two columns share the question "With what?", and the result is True:

        header    Id | With what? |
        row          | Milk       | Sugar
        below     17 | Milk       |
    """
    name_count = sum(cell.column_name != "" for cell in cells)
    if name_count < 2:  # a line like `Sales,,` is a title, and no question over three options
        return False
    neighbours = _find_neighbours_sharing_a_question(cells)
    if not neighbours:
        return False
    return all(are_distinct_names([left.text, right.text]) for left, right in neighbours)


def _find_neighbours_sharing_a_question(
    cells: Sequence[CandidateCell],
) -> list[tuple[CandidateCell, CandidateCell]]:
    """Return each pair of neighbours whose right column has the left one's name, or no name.

    The header `Id,cup,cup,With what?,` gives two pairs: columns 1 and 2, and columns 3 and 4.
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
    """Return whether the row starts with a blank, and repeats a word that is not an answer.

    This is SurveyMonkey's second row in any language:

        header    Id | Getränk? | Wann?
        row          | Antwort  | Antwort
        below     17 | Tee      | morgens
    """
    if not cells[0].is_only_blank_in_column():
        return False
    new_words = [
        cell.text
        for cell in cells
        if _is_word(cell.text) and cell.is_new_in_column() and cell.has_values_below()
    ]
    has_repeated_word = len(set(new_words)) < len(new_words)
    return has_repeated_word


def _restates_names(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row spells out the names above it, as Qualtrics' second row does.

    Every cell must be filled, and new in its column. Under the header `StartDate,Q1`, either of
    these rows then qualifies:

        Start Date,Colour    some cell spells its column's name again
        Day,Your colour      at least half of the cells may be questions, as a phrase under Q1 may
    """
    if not all(cell.text != "" and cell.is_new_in_column() for cell in cells):
        return False
    if any(cell.spells_column_name() for cell in cells):
        return True
    question_count = sum(
        cell.has_question_mark() or cell.is_phrase_under_question_id() for cell in cells
    )
    return 2 * question_count >= len(cells)


def _is_clear_row_of_options(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row labels the options of a question, and cannot be a respondent.

    It needs a cell that no respondent would write. Between the header `who,cup,cup` and rows like
    `17,tea,small`, any one of these rows qualifies:

        Response,kind,size    "Response" is SurveyMonkey's label
        ,kind,size            no other row leaves the first cell blank
        id,kind,size          "id" is in a column of numbers, and is no missing value such as NA
    """
    if not _labels_options_of_a_question(cells):
        return False
    return any(
        is_response_label(cell.text)
        or cell.is_only_blank_in_column()
        or (cell.is_text_in_numeric_column() and not is_missing_marker(cell.text))
        for cell in cells
    )


def _is_clear_row_of_labels(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row repeats a word too often for it to be a respondent's rare answer.

    Only words that occur nowhere in the rows below are counted. SurveyMonkey's own label,
    "Response", needs less support than any other word.
    """
    values_below = _all_values_below(cells)
    word_cells = [cell for cell in cells if _is_word(cell.text) and cell.text not in values_below]
    response_cells = [cell for cell in word_cells if is_response_label(cell.text)]
    starts_with_blank = cells[0].is_only_blank_in_column()

    if len(response_cells) >= _CLEAR_REPEAT_COUNT:  # `Response,Response,Response`
        return True
    if len(response_cells) == 2:  # `,Response,Response`, or `Response,Response` under `Who?,Why?`
        are_under_questions = all("?" in cell.column_name for cell in response_cells)
        if starts_with_blank or are_under_questions:
            return True
    word_counts = Counter(cell.text for cell in word_cells)
    top_count = max(word_counts.values(), default=0)
    return starts_with_blank and top_count >= _CLEAR_REPEAT_COUNT  # `,Antwort,Antwort,Antwort`


def _is_clear_row_of_names(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row spells out the names above it in a way that no respondent would.

    One name in a new spelling is proof. An exact copy of a name, or a question, is only a hint, and
    it takes two different hints that occur nowhere below. Under the header `StartDate,Q1`:

        row                  result
        Start Date,Colour    True: a new spelling
        StartDate,Colour?    True: a copy and a question
        When?,Colour?        True: two questions
        StartDate,Colour     False: only a copy
    """
    if not _restates_names(cells):
        return False
    if any(cell.spells_column_name() and cell.text != cell.column_name for cell in cells):
        return True
    hints = {cell.text for cell in cells if cell.spells_column_name() or cell.is_clear_question()}
    return len(hints - _all_values_below(cells)) >= 2


def _all_values_below(cells: Sequence[CandidateCell]) -> set[str]:
    return {value for cell in cells for value in cell.counts_below}


def _is_word(text: str) -> bool:
    return len(text) > 1 and text[0].isalpha() and not is_missing_marker(text)


def _letters_and_digits(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())
