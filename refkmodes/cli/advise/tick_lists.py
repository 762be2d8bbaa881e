"""Recognise "tick all that apply" answers, in which a few options recur in many combinations.

For example:

    tick lists                 not tick lists
    bus;tram    bus tram       Leeds, UK       senior data analyst    Too slow, and it broke
    tram        tram car       Lyon, France    data analyst           Fine, I suppose
    car;bus     car            York, UK        analyst                Nice staff, thanks
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from refkmodes.cli.advise.kinds import SAMPLE_SIZE
from refkmodes.cli.prepare.splits import split_answer

_MIN_COMBINATIONS = 2  # distinct answers with several options
_MIN_COMBINATION_SHARE = 0.2  # of the distinct answers; below it the separator is incidental
_MIN_RECURRING_SHARE = 0.75  # of the options mentioned; the rest may be typed into an "Other" box
_MAX_OPTIONS = 300  # with more, the options are rather the words of free text
_SENTENCE_PART = r"(?i)the|and|but|not|was|were|is|are|it|to|of|too|very|with|.*[.!?]"


def find_tick_list_separator(answers: Sequence[str]) -> str | None:
    """Return what separates the options of these distinct answers, or None if they list none.

    A space is tried only if no answer has ";", "|" or ",". Otherwise spaces belong to the options,
    as in "night bus;tram".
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

    Their options must recur in different combinations. Commas and spaces also occur in ordinary
    text, so with those the options must change their place within the answers too. With spaces,
    no recurring option may be a part of a sentence, such as "the" or "thanks!".
    """
    if not _have_different_combinations(option_lists):
        return False

    mentions = [option.casefold() for options in option_lists for option in options]
    recurring_options = {option for option, count in Counter(mentions).items() if count > 1}
    recurring_mentions = [option for option in mentions if option in recurring_options]
    if len(recurring_mentions) < _MIN_RECURRING_SHARE * len(mentions):
        return False

    if separator in (";", "|"):
        return True
    if separator == " " and any(re.fullmatch(_SENTENCE_PART, word) for word in recurring_options):
        return False
    return _options_change_place(option_lists)


def _have_different_combinations(option_lists: Sequence[list[str]]) -> bool:
    """Tell whether enough answers list several options, and not all of them list the same ones.

    `option_lists` has the options of each distinct answer. Answers that differ only in their order
    are a ranking, and not a tick list.
    """
    combination_count = sum(len(options) > 1 for options in option_lists)
    needed_count = max(_MIN_COMBINATIONS, _MIN_COMBINATION_SHARE * len(option_lists))
    option_sets = {frozenset(options) for options in option_lists}
    return combination_count >= needed_count and len(option_sets) > 1


def _options_change_place(option_lists: Sequence[list[str]]) -> bool:
    """Tell whether options move about within the answers, unlike the parts of "Leeds, UK".

    `option_lists` has the options of each answer. Of the answers with several options, most must
    have at least two that also occur alone or in other places.
    """
    movable_options = _find_movable_options(option_lists)
    combinations = [options for options in option_lists if len(options) > 1]
    with_two_movable = [
        options for options in combinations if len(movable_options.intersection(options)) >= 2
    ]
    return 2 * len(with_two_movable) > len(combinations)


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
