"""Recognise tick lists: "tick all that apply" answers such as "bus;tram", in which a few options
recur in many combinations.

Other text has separators too, and must not be taken for a tick list: places such as "Leeds, UK",
phrases such as "senior data analyst", and comments such as "Too slow, and it broke".
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain

from refkmodes.cli.advise.kinds import SAMPLE_SIZE
from refkmodes.cli.prepare.splits import split_answer

_MIN_COMBINATIONS = 2  # distinct answers with several options
_MIN_COMBINATION_SHARE = 0.2  # of the distinct answers; below it the separator is incidental
_MIN_RECURRING_SHARE = 0.75  # of the options mentioned; the rest may be typed into an "Other" box
_MAX_OPTIONS = 300  # with more, the options are rather the words of free text
_SENTENCE_PART = r"(?i)the|and|but|not|was|were|is|are|it|to|of|too|very|with|.*[.!?]"


def find_tick_list_separator(answers: Sequence[str]) -> str | None:
    """Return what separates the options of these distinct answers, or None for no tick lists.

    >>> find_tick_list_separator(["bus;tram", "tram", "car;bus"])
    ';'
    >>> find_tick_list_separator(["Leeds, UK", "Lyon, France", "York, UK"]) is None
    True

    The first answers must combine recurring options, and all answers together must have few enough
    options to give each a column. A space is tried only if no answer has ";", "|" or ",". Otherwise
    spaces belong to the options, as in "night bus;tram".
    """
    all_text = "".join(answers)
    punctuation = [separator for separator in (";", "|", ",") if separator in all_text]
    for separator in punctuation or [" "]:
        option_lists = [split_answer(answer, separator) for answer in answers[:SAMPLE_SIZE]]
        if _are_tick_lists(option_lists, separator) and _has_few_options(answers, separator):
            return separator
    return None


def _are_tick_lists(option_lists: Sequence[list[str]], separator: str) -> bool:
    """Tell whether distinct answers, each already split at `separator`, are lists of options.

    >>> _are_tick_lists([["bus", "tram"], ["tram"], ["car", "bus"]], separator=";")
    True
    """
    combinations = [options for options in option_lists if len(options) > 1]
    if len(combinations) < max(_MIN_COMBINATIONS, _MIN_COMBINATION_SHARE * len(option_lists)):
        return False  # too few answers have several options
    is_ranking = len(set(map(frozenset, option_lists))) == 1  # only the order of options differs
    if is_ranking:
        return False

    mentions = Counter(map(str.casefold, chain.from_iterable(option_lists)))
    recurring = {option: count for option, count in mentions.items() if count > 1}
    if sum(recurring.values()) < _MIN_RECURRING_SHARE * mentions.total():
        return False  # too much of the text occurs only once

    if separator == " " and any(re.fullmatch(_SENTENCE_PART, word) for word in recurring):
        return False  # words such as "the" show that the answers are sentences
    if separator in (",", " "):  # these occur in ordinary phrases too, such as "Leeds, UK"
        return _are_combinations_rather_than_phrases(option_lists)
    return True


def _are_combinations_rather_than_phrases(answers: Sequence[list[str]]) -> bool:
    """Tell whether most of the answers with several parts have two that behave like options.

    One is not enough: "analyst" may be an answer on its own, and yet "data analyst" is one phrase.
    """
    options = _find_likely_options(answers)  # the parts that also stand alone, or change position
    combinations = [parts for parts in answers if len(parts) > 1]
    with_two_options = [parts for parts in combinations if len(options.intersection(parts)) >= 2]
    return len(with_two_options) > len(combinations) / 2


def _find_likely_options(answers: Sequence[list[str]]) -> set[str]:
    """Return the parts of these split answers that behave like ticked options.

    Such a part is a whole answer somewhere, or its position varies, counted from either end.

    >>> _find_likely_options([["bus", "tram"], ["car", "bus"]])  # "bus" is first, and then last
    {'bus'}
    >>> _find_likely_options([["York", "UK"], ["Soho", "London", "UK"]])  # "UK" is always last
    set()
    """
    whole_answers = {parts[0] for parts in answers if len(parts) == 1}
    positions_from_start = defaultdict(set)
    positions_from_end = defaultdict(set)
    for parts in answers:
        for index, part in enumerate(parts):
            positions_from_start[part].add(index)
            positions_from_end[part].add(len(parts) - index)
    moving_parts = {
        part
        for part in positions_from_start
        if len(positions_from_start[part]) > 1 and len(positions_from_end[part]) > 1
    }
    return whole_answers | moving_parts


def _has_few_options(answers: Sequence[str], separator: str) -> bool:
    """Tell whether all answers together have few enough options to give each one a column."""
    options: set[str] = set()
    for answer in answers:
        options.update(split_answer(answer, separator))
        if len(options) > _MAX_OPTIONS:
            return False
    return True
