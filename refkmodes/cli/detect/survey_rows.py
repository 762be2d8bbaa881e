"""Tell the second or third header row of a survey export from the first respondent. The row in
question is given as `cells`, one for each column. Each has the column's `name` from the header
above, its own `text`, and the counts of the values `below` it. A cell is "unseen" if its text
occurs nowhere below it in its column. SurveyMonkey fills its second row with the label "Response".

`resembles_header_row` looks for the shapes of such rows, which a respondent may have by chance.
`is_clear_header_row` then asks for proof, since taking a row for a header loses it as data.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import dropwhile, pairwise
from typing import NamedTuple

from refkmodes.cli.column_names import OPEN_ENDED_RESPONSE, is_response_label
from refkmodes.cli.spellings import are_all_numbers, canonical_number, is_missing_marker

_QUESTION_CODE = r"[A-Za-z]{1,4}\d+([_.#]\w+)*"  # such as Q12_3 or V7
_MIN_SENTENCE_WORDS = 5  # one more than in "Neither agree nor disagree"
_CLEAR_LABEL_COUNT = 3  # a respondent may well give a rare answer twice
_MAX_RATING_SCALE_POINTS = 7  # more different words than this are not the answers to one question
# The first cells of the two header rows of SurveyMonkey and of Qualtrics' legacy format, reduced
# to lower-case letters and digits.
_KNOWN_FIRST_COLUMNS = {("respondentid", ""), ("v1", "responseid")}


class CandidateCell(NamedTuple):
    """One cell of a row that may be a further header row, with what is above and below it."""

    name: str  # the column's name so far
    text: str  # the cell itself
    below: Counter[str]  # how often each value occurs in the rows below

    def is_unseen(self) -> bool:
        """Return whether no row below has this text in this column."""
        return self.text not in self.below

    def is_unseen_blank(self) -> bool:
        return self.text == "" and self.is_unseen()

    def has_values_below(self) -> bool:
        return any(value != "" for value in self.below)

    def is_answer_given_below(self) -> bool:
        """Return whether the text is one of several values that the column has below.

        A column's only value does not count, since a tick box has its label for its only value.
        """
        values_below = self.below.keys() - {""}
        return self.text in values_below and len(values_below) > 1

    def stands_out(self) -> bool:
        """Return whether the text is unseen, and a respondent would be unlikely to give it.

        That holds for a blank, for "Age" above numbers, and for "Drink" above tea, cola, tea, tea,
        where values occur twice or more on average. New text in a column of free text is usual.
        """
        if not self.is_unseen():
            return False
        values_recur = 2 * len(self.below) <= self.below.total()
        return self.text == "" or self.is_text_above_numbers() or values_recur

    def is_blank_above_identifiers(self) -> bool:
        """Return whether this cell is empty, and the values below it look like respondents' IDs.

        IDs are never empty or repeated. "R1", "R2" are IDs, since each has a digit. "Good", "Poor"
        could be ratings, so values without digits are IDs only if no rating scale has so many.
        """
        values = list(self.below.elements())  # one for each row below
        has_repeats = len(set(values)) < len(values)
        if self.text != "" or "" in values or has_repeats:
            return False
        all_have_digits = all(re.search(r"\d", value) for value in values)
        return all_have_digits or len(values) > _MAX_RATING_SCALE_POINTS

    def is_text_above_numbers(self) -> bool:
        return canonical_number(self.text) is None and are_all_numbers(self.below)

    def spells_column_name(self) -> bool:
        """Return whether the text spells the column's name again, as "Start Date" for StartDate."""
        letters = _letters_and_digits(self.text)
        is_same = letters != "" and letters == _letters_and_digits(self.name)
        return is_same and canonical_number(self.text) is None

    def may_be_question(self) -> bool:
        """Return whether the text has a question mark, or is several words below a code like Q1."""
        is_below_code = re.fullmatch(_QUESTION_CODE, self.name) is not None
        return "?" in self.text[1:] or (is_below_code and " " in self.text)

    def is_clear_question(self) -> bool:
        """Return whether the text has a question mark, or is a sentence above short answers.

        The sentence must be below a code such as Q1, as "Tell us what you drink" above tea, tea.
        """
        if "?" in self.text[1:]:
            return True
        is_sentence = len(self.text.split()) >= _MIN_SENTENCE_WORDS
        is_longest = len(self.text) > max(map(len, self.below))
        return self.may_be_question() and is_sentence and is_longest and self.stands_out()


def resembles_header_row(cells: Sequence[CandidateCell]) -> bool:
    """Return whether a row has one of the shapes of a survey export's second header row.

    Under the header `Id,Drink?,Drink?`, the shapes are:
        ,Response,Response    more "Response" labels than answers that are also given below
        ,Milk,Sugar           a name for each option of a question
        ,Antwort,Antwort      some other label, repeated
        ID,Hot?,Cold?         the names or questions spelled out

    The last three must hold no answer that is also given below. They also need a cell that stands
    out from its column, such as the only blank in it, or a word above numbers.
    """
    answer_count = sum(cell.is_answer_given_below() for cell in cells)
    response_count = sum(cell.is_unseen() and is_response_label(cell.text) for cell in cells)
    if response_count > answer_count:
        return True
    if answer_count > 0 or not any(cell.stands_out() for cell in cells):
        return False
    return _names_options(cells) or _repeats_a_label(cells) or _restates_names(cells)


def is_clear_header_row(cells: Sequence[CandidateCell]) -> bool:
    """Return whether a row that resembles a header row has a mark that no respondent leaves.

    Under the header `Age,Q1,Q2`:
        ,Open-Ended Response,Tea      yes: a survey tool's signature is always enough
        ,Response,Response            yes: a repeated label, which is one of three weaker marks
        34,Strongly disagree,Never    no: a small table has many rare answers

    The weaker marks count only if no cell looks like an answer, as one that is also given below
    does, or a number above numbers.
    """
    if _has_signature_of_export(cells):
        return True
    for cell in cells:
        is_number = canonical_number(cell.text) is not None
        if cell.is_answer_given_below() or (is_number and are_all_numbers(cell.below)):
            return False
    return (
        _clearly_names_options(cells)
        or _clearly_repeats_a_label(cells)
        or _clearly_restates_names(cells)
    )


def _has_signature_of_export(cells: Sequence[CandidateCell]) -> bool:
    """Return whether a single cell gives the row away as one that a survey tool wrote.

    These three columns show the signatures, with the cell in the middle:
        V1            Id    Comments?
        ResponseID          Open-Ended Response
        R_1           17    too sweet
    The first is a first column as Qualtrics or SurveyMonkey has it. The second is a blank where
    every respondent has an ID. The third is SurveyMonkey's label for free text.
    """
    first_column = (_letters_and_digits(cells[0].name), _letters_and_digits(cells[0].text))
    if first_column in _KNOWN_FIRST_COLUMNS and cells[0].is_unseen():
        return True
    return any(
        cell.is_blank_above_identifiers() or cell.text.casefold() == OPEN_ENDED_RESPONSE
        for cell in cells
    )


def _names_options(cells: Sequence[CandidateCell]) -> bool:
    """Return whether some columns share a question, and this row gives each a label of its own.

    A column shares the question on its left if it has the same name, or none:
        Id,With what?,
        ,Milk,Sugar       labels the two columns of "With what?"
        17,Milk,
    """
    if sum(cell.name != "" for cell in cells) < 2:  # a lone name above the row is a title
        return False
    has_shared_question = False
    from_first_name = dropwhile(lambda cell: cell.name == "", cells)
    for left, right in pairwise(from_first_name):
        is_unused = right.text == "" and not right.has_values_below()  # as a trailing comma makes
        if right.name in (left.name, "") and not is_unused:
            has_shared_question = True
            if left.text == "" or right.text == "" or left.text == right.text:
                return False
    return has_shared_question


def _repeats_a_label(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row looks like a second header that repeats a label such as "Response".

    Its first cell must be blank, although no cell below that is. And one word must stand in several
    columns, which have answers below but never that word.

    This is SurveyMonkey in any language:
        Id,Getränk?,Wann?
        ,Antwort,Antwort
        17,Tee,morgens
    """
    if not cells[0].is_unseen_blank():
        return False
    answered = [cell for cell in cells if cell.has_values_below()]
    words = [cell.text for cell in answered if cell.is_unseen() and _is_word(cell.text)]
    return len(set(words)) < len(words)


def _restates_names(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row spells out the names above it, as Qualtrics' second row does.

    Every cell is filled and unseen. One repeats its name, or at least half may be questions:
        StartDate,Q1
        Start Date,Which colour?
        2024-01-31,red
    """
    if not all(cell.text and cell.is_unseen() for cell in cells):
        return False
    question_count = sum(cell.may_be_question() for cell in cells)
    return any(cell.spells_column_name() for cell in cells) or 2 * question_count >= len(cells)


def _clearly_names_options(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row labels the columns of a shared question, and cannot be a respondent.

    Under the header `who,cup,cup`, and above rows like `17,tea,small`, each of these rows does:
        id,kind,size          has a word above numbers
        ,kind,size            has the only blank in its column
        Response,kind,size    has SurveyMonkey's label
    """
    if not _names_options(cells):
        return False
    for cell in cells:
        is_word_above_numbers = cell.is_text_above_numbers() and not is_missing_marker(cell.text)
        if is_response_label(cell.text) or cell.is_unseen_blank() or is_word_above_numbers:
            return True
    return False


def _clearly_repeats_a_label(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row repeats a label that no column has below, too often for chance.

    A respondent may give one rare answer twice, so a pair needs a further sign of a survey:
        Response,Response,Response    three times is enough
        Response,Response             twice, if the names above are questions such as `Who?,Why?`
        ,Response,Response            twice, after the only blank in the first column
        ,Antwort,Antwort,Antwort      after such a blank, any word three times, as in a translation
    """
    values_below = set().union(*(cell.below for cell in cells))
    new_words = [cell for cell in cells if _is_word(cell.text) and cell.text not in values_below]
    responses = [cell for cell in new_words if is_response_label(cell.text)]
    starts_with_blank = cells[0].is_unseen_blank()
    are_below_questions = all("?" in cell.name for cell in responses)
    if len(responses) >= _CLEAR_LABEL_COUNT:
        return True
    if len(responses) == 2 and (are_below_questions or starts_with_blank):
        return True
    word_counts = Counter(cell.text for cell in new_words).values()
    return starts_with_blank and any(count >= _CLEAR_LABEL_COUNT for count in word_counts)


def _clearly_restates_names(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row spells out the names above it in a way that no respondent would.

    Under the header `StartDate,Q1,Q2`, each of these rows does:
        Start Date,Colour,Size    one name in another spelling is enough
        StartDate,Colour?,Size    exact copies of names, and questions, count if there are two

    A copy or a question does not count if any column has it below, since it is then an answer.
    """
    if not _restates_names(cells):
        return False
    name_cells = [cell for cell in cells if cell.spells_column_name()]
    if any(cell.text != cell.name for cell in name_cells):
        return True
    copies = {cell.text for cell in name_cells}
    questions = {cell.text for cell in cells if cell.is_clear_question()}
    answers = set().union(*(cell.below for cell in cells))
    return len((copies | questions) - answers) >= 2


def _is_word(text: str) -> bool:
    return len(text) > 1 and text[0].isalpha() and not is_missing_marker(text)


def _letters_and_digits(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())
