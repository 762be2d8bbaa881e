"""Recognise tick lists: "tick all that apply" answers such as "bus;tram", in which a few options
recur in many combinations. `option_lists` has the options of each distinct answer of a column, as
in [["bus", "tram"], ["tram"], ["car", "bus"]].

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
    """Return what separates the options of these distinct answers, or None if they list none.

    "bus;tram", "tram" and "car;bus" give ";". A space is tried only if no answer has ";", "|" or
    ",". Otherwise spaces belong to the options, as in "night bus;tram".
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

    Enough answers must combine several options, and most of the options must recur. Commas and
    spaces are common in other text too, so answers with those separators are checked further.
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
    return separator in (";", "|") or _options_have_no_fixed_places(option_lists)


def _options_have_no_fixed_places(option_lists: Sequence[list[str]]) -> bool:
    """Tell whether most answers with several options have two whose place varies between answers.

    In "Leeds, UK" and "York, UK", the town always comes first and the country last. The place of a
    ticked option depends on what else is ticked.
    """
    movable = _find_movable_options(option_lists)
    combinations = [options for options in option_lists if len(options) > 1]
    with_two_movable = [options for options in combinations if len(movable & set(options)) >= 2]
    return len(with_two_movable) > len(combinations) / 2


def _find_movable_options(option_lists: Sequence[list[str]]) -> set[str]:
    """Return the options that stand alone in some answer, or that have no fixed place in them.

    Ticked options move, depending on what else is ticked. The parts of "Leeds, UK" or "senior data
    analyst" keep their distance from the start of the answer, or else from its end.
    """
    distances_from_start = defaultdict(set)
    distances_from_end = defaultdict(set)
    for options in option_lists:
        for index, option in enumerate(options):
            distances_from_start[option].add(index)
            distances_from_end[option].add(len(options) - index)
    lone_options = {options[0] for options in option_lists if len(options) == 1}
    moving_options = {
        option
        for option in distances_from_start
        if len(distances_from_start[option]) > 1 and len(distances_from_end[option]) > 1
    }
    return lone_options | moving_options


def _has_few_options(answers: Sequence[str], separator: str) -> bool:
    """Tell whether all answers together have few enough options to give each one a column."""
    options: set[str] = set()
    for answer in answers:
        options.update(split_answer(answer, separator))
        if len(options) > _MAX_OPTIONS:
            return False
    return True
