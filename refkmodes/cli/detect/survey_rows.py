"""Tell the second or third header row of a survey export from the first respondent. The row in
question is given as `cells`, one for each column. Each has the column's `name` from the header
above, its own `text`, and the counts of the values `below` it. A cell is "unseen" if its text
occurs nowhere below it in its column. It "stands out" if it is unseen where new values are unusual,
as a word above numbers is. SurveyMonkey fills its second row with the label "Response".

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

    def is_number_above_numbers(self) -> bool:
        return canonical_number(self.text) is not None and are_all_numbers(self.below)

    def spells_column_name(self) -> bool:
        """Return whether the text spells the column's name again, as "Start Date" for StartDate."""
        letters = _letters_and_digits(self.text)
        is_same = letters != "" and letters == _letters_and_digits(self.name)
        return is_same and canonical_number(self.text) is None

    def has_question_mark(self) -> bool:
        return "?" in self.text[1:]  # a "?" with no text before it marks a missing value

    def is_phrase_below_code(self) -> bool:
        """Return whether the text is several words, and the column's name is a code such as Q1."""
        return " " in self.text and re.fullmatch(_QUESTION_CODE, self.name) is not None

    def is_clear_question(self) -> bool:
        """Return whether the text is surely the wording of a question, and not an answer.

        It is if it has a question mark. Without one, it must be a sentence in a column that is
        named by a code. It must also be longer than every value below, and stand out from them:
            name     Q1
            text     Tell us what you drink
            below    tea, cola, tea, tea
        """
        if self.has_question_mark():
            return True
        is_sentence = len(self.text.split()) >= _MIN_SENTENCE_WORDS
        is_longest = all(len(self.text) > len(value) for value in self.below)
        return is_sentence and self.is_phrase_below_code() and is_longest and self.stands_out()


def resembles_header_row(cells: Sequence[CandidateCell]) -> bool:
    """Return whether a row looks like the second header row of a survey export.

    An "answer" is a text that respondents below give too. A row with more "Response" labels than
    answers qualifies. Any other must have no answer, a cell that stands out, and one of three
    shapes:

        header              row                         shape
        Id,Extras?,Extras?  ,Milk,Sugar                 it labels the options of a question
        Id,Wer?,Wann?       ,Antwort,Antwort            it repeats a label
        StartDate,Q1        Start Date,Which colour?    it restates names, perhaps as questions
    """
    answer_count = sum(cell.is_answer_given_below() for cell in cells)
    response_count = sum(cell.is_unseen() and is_response_label(cell.text) for cell in cells)
    if response_count > answer_count:
        return True
    if answer_count > 0 or not any(cell.stands_out() for cell in cells):
        return False
    return _labels_options_of_a_question(cells) or _repeats_a_label(cells) or _restates_names(cells)


def is_clear_header_row(cells: Sequence[CandidateCell]) -> bool:
    """Return whether a row that resembles a header row is certainly one, and not a respondent.

    The signature of a survey tool, such as the label "Open-Ended Response", is always enough.
    Otherwise no cell may look like an answer, and the row must clearly have one of three shapes.
    Rare text alone, as in `Strongly disagree,Never`, proves nothing, since a small table has many
    rare answers.
    """
    if _has_signature_of_export(cells):
        return True
    if any(cell.is_answer_given_below() or cell.is_number_above_numbers() for cell in cells):
        return False
    return (
        _clearly_labels_options(cells)  # as `id,kind,size` does under `who,cup,cup`
        or _clearly_repeats_a_label(cells)  # as `Response,Response,Response` does
        or _clearly_restates_names(cells)  # as `Start Date,Colour` does under `StartDate,Q1`
    )


def _has_signature_of_export(cells: Sequence[CandidateCell]) -> bool:
    """Return whether a single cell shows that a survey tool wrote this row.

    Each line here is one such cell:
        name             text                   why it is a signature
        V1               ResponseID             Qualtrics starts its two header rows with these
        Respondent ID    (blank)                SurveyMonkey starts its two header rows with these
        (any)            (blank)                if the values below are IDs, which nobody lacks
        (any)            Open-Ended Response    this is SurveyMonkey's label for free text
    """
    first_column = (_letters_and_digits(cells[0].name), _letters_and_digits(cells[0].text))
    if first_column in _KNOWN_FIRST_COLUMNS and cells[0].is_unseen():
        return True
    return any(
        cell.is_blank_above_identifiers() or cell.text.casefold() == OPEN_ENDED_RESPONSE
        for cell in cells
    )


def _labels_options_of_a_question(cells: Sequence[CandidateCell]) -> bool:
    """Return whether some columns share a question, and this row gives each a label of its own.

    A column shares the question on its left if it has the same name, or no name. Here the row
    labels the two columns of "With what?":
        names    Id,With what?,
        row      ,Milk,Sugar
        below    17,Milk,
    """
    if sum(cell.name != "" for cell in cells) < 2:  # a lone name above the row is a title
        return False
    from_first_name = dropwhile(lambda cell: cell.name == "", cells)
    label_pairs = []  # the texts of each two neighbours that share a question
    for left, right in pairwise(from_first_name):
        shares_question = right.name in (left.name, "")
        is_used = right.text != "" or right.has_values_below()  # not just a trailing separator
        if shares_question and is_used:
            label_pairs.append((left.text, right.text))
    if not label_pairs:
        return False
    return all(first and second and first != second for first, second in label_pairs)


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
    question_count = sum(cell.has_question_mark() or cell.is_phrase_below_code() for cell in cells)
    return any(cell.spells_column_name() for cell in cells) or 2 * question_count >= len(cells)


def _clearly_labels_options(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row labels the options of a question, and cannot be a respondent.

    The options of a question are neighbouring columns of one name, such as `cup,cup`, and the row
    must give them different labels. It also needs one cell that no respondent would write. Under
    the header `who,cup,cup`, and above rows like `17,tea,small`, that is the first cell of:
        Response,kind,size    SurveyMonkey's label
        ,kind,size            the only blank in its column
        id,kind,size          a word above numbers, other than a missing value such as NA
    """
    if not _labels_options_of_a_question(cells):
        return False
    for cell in cells:
        is_word_above_numbers = cell.is_text_above_numbers() and not is_missing_marker(cell.text)
        if is_response_label(cell.text) or cell.is_unseen_blank() or is_word_above_numbers:
            return True
    return False


def _clearly_repeats_a_label(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row repeats a label too often for it to be a respondent's rare answer.

    A label is a word that occurs in no column of the rows below. Each of these rows qualifies:
        Response,Response,Response    "Response" three times
        ,Response,Response            "Response" twice, after an unseen blank
        Response,Response             "Response" twice, under questions such as `Who?,Why?`
        ,Antwort,Antwort,Antwort      any label three times, after an unseen blank
    """
    values_below = set().union(*(cell.below for cell in cells))
    labels = [cell for cell in cells if _is_word(cell.text) and cell.text not in values_below]
    responses = [cell for cell in labels if is_response_label(cell.text)]
    if len(responses) >= _CLEAR_LABEL_COUNT:
        return True

    starts_with_blank = cells[0].is_unseen_blank()
    are_under_questions = all("?" in cell.name for cell in responses)
    if len(responses) == 2 and (starts_with_blank or are_under_questions):
        return True

    label_counts = Counter(cell.text for cell in labels)
    return starts_with_blank and any(count >= _CLEAR_LABEL_COUNT for count in label_counts.values())


def _clearly_restates_names(cells: Sequence[CandidateCell]) -> bool:
    """Return whether the row spells out the names above it in a way that no respondent would.

    Every cell must be filled and unseen. Then one name with other case, spacing or punctuation is
    enough, such as "Start Date" under StartDate. Otherwise it takes two different texts that occur
    in no column below, each an exact copy of its name or the wording of a question. An example is
    `StartDate,Colour?` under `StartDate,Q1`.
    """
    if not _restates_names(cells):  # the looser test, which includes "filled and unseen"
        return False
    names_in_any_spelling = [cell for cell in cells if cell.spells_column_name()]
    has_other_spelling = any(cell.text != cell.name for cell in names_in_any_spelling)
    if has_other_spelling:
        return True

    copies = {cell.text for cell in names_in_any_spelling}
    questions = {cell.text for cell in cells if cell.is_clear_question()}
    answers = set().union(*(cell.below for cell in cells))
    return len((copies | questions) - answers) >= 2


def _is_word(text: str) -> bool:
    return len(text) > 1 and text[0].isalpha() and not is_missing_marker(text)


def _letters_and_digits(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())
