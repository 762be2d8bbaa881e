"""Recognise tick lists: "tick all that apply" answers such as "bus;tram", in which a few options
recur in many combinations.

For example:

    tick lists                 not tick lists
    bus;tram    bus tram       Leeds, UK       senior data analyst    Too slow, and it broke
    tram        tram car       Lyon, France    data analyst           Fine, I suppose
    car;bus     car            York, UK        analyst                Nice staff, thanks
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

    `option_lists` is such as [["bus", "tram"], ["tram"], ["car", "bus"]]. Enough answers must
    combine several options, and most of the options must recur.
    """
    combinations = [options for options in option_lists if len(options) > 1]
    if len(combinations) < max(_MIN_COMBINATIONS, _MIN_COMBINATION_SHARE * len(option_lists)):
        return False
    is_ranking = len(set(map(frozenset, option_lists))) == 1  # only the order of options differs
    if is_ranking:
        return False

    mentions = Counter(map(str.casefold, chain.from_iterable(option_lists)))
    recurring = {option: count for option, count in mentions.items() if count > 1}
    if sum(recurring.values()) < _MIN_RECURRING_SHARE * mentions.total():
        return False

    if separator == " " and any(re.fullmatch(_SENTENCE_PART, word) for word in recurring):
        return False  # words such as "the" show that the answers are sentences
    if separator in (",", " "):
        # Other text has these too, but its parts keep their places: "Leeds, UK" and "York, UK".
        return _options_change_places(option_lists)
    return True


def _options_change_places(option_lists: Sequence[list[str]]) -> bool:
    """Tell whether most answers of several parts have at least two parts that are free to move.

    A part is free if it is a whole answer somewhere, or has no fixed place in the answers. One is
    not enough, since the last word of a phrase is often a whole answer too.

    >>> _options_change_places([["bus", "tram"], ["tram"], ["car", "bus"], ["car"]])  # all are free
    True
    >>> _options_change_places([["data", "analyst"], ["analyst"]])  # only "analyst" is free
    False
    """
    whole_answers = {parts[0] for parts in option_lists if len(parts) == 1}
    free_parts = whole_answers | _find_options_without_fixed_place(option_lists)
    combinations = [parts for parts in option_lists if len(parts) > 1]
    with_two_free = [parts for parts in combinations if len(free_parts.intersection(parts)) >= 2]
    return len(with_two_free) > len(combinations) / 2


def _find_options_without_fixed_place(option_lists: Sequence[list[str]]) -> set[str]:
    """Return the options whose distance varies both from the start of an answer and from its end.

    That is a sign of a ticked option, whose place depends on what else is ticked. A part of other
    text stays in place, as "UK" is always last.

    >>> _find_options_without_fixed_place([["bus", "tram"], ["car", "bus"]])
    {'bus'}
    >>> _find_options_without_fixed_place([["York", "UK"], ["Soho", "London", "UK"]])
    set()
    """
    distances_from_start = defaultdict(set)
    distances_from_end = defaultdict(set)
    for options in option_lists:
        for index, option in enumerate(options):
            distances_from_start[option].add(index)
            distances_from_end[option].add(len(options) - index)
    return {
        option
        for option in distances_from_start
        if len(distances_from_start[option]) > 1 and len(distances_from_end[option]) > 1
    }


def _has_few_options(answers: Sequence[str], separator: str) -> bool:
    """Tell whether all answers together have few enough options to give each one a column."""
    options: set[str] = set()
    for answer in answers:
        options.update(split_answer(answer, separator))
        if len(options) > _MAX_OPTIONS:
            return False
    return True
