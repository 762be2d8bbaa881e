"""Plausible wrong implementations. Each gets one thing wrong, and answers only "cluster"."""

import unicodedata
from collections import Counter
from collections.abc import Callable
from math import prod
from operator import getitem
from typing import NamedTuple

from tests.plain import Online, Plain


class Mutant(NamedTuple):
    function: Callable
    clauses: tuple[str, ...]  # It must be caught by one of these.


MUTANTS = {}


def replaces(method_name, *, caught_by):
    """Register a mutant: Plain, with the decorated function in place of one of its methods."""

    def register(method):
        subclass = type(method.__name__, (Plain,), {method_name: method})
        MUTANTS[method.__name__] = Mutant(subclass(), tuple(caught_by.split()))
        return method

    return register


# Seeding


@replaces("top_scorer", caught_by="SCORE")
def starts_from_row_zero(self, rows):
    return 0


@replaces("top_scorer", caught_by="SCORE")
def takes_the_lowest_score(self, rows):
    return self.best_row([-score for score in self.scores(rows)])


@replaces("scores", caught_by="SCORE")
def multiplies_frequencies(self, rows):
    frequencies = [Counter(column) for column in zip(*rows, strict=True)]
    return [prod(map(getitem, frequencies, row)) for row in rows]


@replaces("scores", caught_by="SCORE")
def counts_across_columns(self, rows):
    frequencies = Counter(value for row in rows for value in row)
    return [sum(map(frequencies.get, row)) for row in rows]


@replaces("distance_to_seeds", caught_by="FARTHEST SEEDS")
def sums_the_distances_to_the_seeds(self, distances):
    return 0 if 0 in distances else sum(distances)


@replaces("distance_to_seeds", caught_by="FARTHEST SEEDS")
def looks_only_at_the_last_seed(self, distances):
    return 0 if 0 in distances else distances[-1]


@replaces("seeds", caught_by="BFPH")
def ignores_the_given_first_row(self, rows, k, first):
    return Plain.seeds(self, rows, k, self.top_scorer(rows))


@replaces("seeds", caught_by="BFPH")
def takes_first_zero_for_absent(self, rows, k, first):
    return Plain.seeds(self, rows, k, first or self.top_scorer(rows))


@replaces("loop", caught_by="LOOP")
def reports_seeds_but_starts_elsewhere(self, rows, modes, max_iter):
    distinct_rows = list(dict.fromkeys(map(tuple, rows)))
    return Plain.loop(self, rows, distinct_rows[: len(modes)])


# Update


@replaces("mode", caught_by="THM2")
def takes_a_medoid(self, members, old_mode):
    labels = [0] * len(members)
    return min(members or [old_mode], key=lambda centre: self.cost(members, labels, [centre]))


@replaces("value", caught_by="THM2")
def takes_the_median(self, column, current):
    return sorted(column)[len(column) // 2]


@replaces("value", caught_by="THM2")
def wants_a_majority(self, column, current):
    commonest = Plain.value(self, column, current)
    return commonest if 2 * column.count(commonest) > len(column) else current


@replaces("mode", caught_by="THM2")
def counts_copies_once(self, members, old_mode):
    return Plain.mode(self, list(dict.fromkeys(map(tuple, members))), old_mode)


@replaces("update", caught_by="THM2")
def skips_the_last_cluster(self, rows, labels, modes):
    return Plain.update(self, rows, labels, modes)[:-1] + modes[-1:]


@replaces("mode", caught_by="PROTOCOL")
def crashes_on_an_empty_cluster(self, members, old_mode):
    return Plain.mode(self, members, members[0])


MUTANTS["updates_online"] = Mutant(Online(), ("LOOP",))


# Stopping


def claim_convergence(result):
    return result | {"converged": True}


@replaces("loop", caught_by="THM2")
def stops_after_one_iteration(self, rows, modes, max_iter):
    return claim_convergence(Plain.loop(self, rows, modes, max_iter=1))


@replaces("loop", caught_by="THM2")
def stops_after_ten_iterations(self, rows, modes, max_iter):
    return claim_convergence(Plain.loop(self, rows, modes, max_iter=10))


@replaces("loop", caught_by="THM2")
def stops_after_a_hundred_iterations(self, rows, modes, max_iter):
    return claim_convergence(Plain.loop(self, rows, modes, max_iter=100))


@replaces("loop", caught_by="THM2")
def stops_when_the_cost_stalls(self, rows, modes, max_iter):
    previous = Plain.loop(self, rows, modes, max_iter=0)
    result = Plain.loop(self, rows, modes, max_iter=1)
    while result["cost"] < previous["cost"]:
        previous, result = result, Plain.loop(self, rows, result["modes"], max_iter=1)
    return claim_convergence(result)


@replaces("loop", caught_by="THM1")
def ends_on_an_update(self, rows, modes, max_iter):
    labels = self.assign(rows, modes)
    return self.result(rows, labels, self.update(rows, labels, modes))


# Cost and distance


@replaces("cost", caught_by="EQ1")
def squares_distances(self, rows, labels, modes):
    pairs = zip(rows, labels, strict=True)
    return sum(self.distance(row, modes[label]) ** 2 for row, label in pairs)


@replaces("loop", caught_by="EQ1")
def reports_the_opening_cost(self, rows, modes, max_iter):
    opening = Plain.loop(self, rows, modes, max_iter=0)
    return Plain.loop(self, rows, modes) | {"cost": opening["cost"]}


@replaces("distance", caught_by="EQ1 THM1 FARTHEST")
def drops_the_tail_of_a_vector(self, row, mode):
    length = len(row) if len(row) < 32 else len(row) - len(row) % 32
    return Plain.distance(self, row[:length], mode[:length])


@replaces("distance", caught_by="EQ1")
def lets_missing_match_anything(self, row, mode):
    return sum(a != b and "?" not in (a, b) for a, b in zip(row, mode, strict=True))


# Encoding


def add_recoding_mutant(name, recode):
    """Register a mutant that clusters `recode(value, index)` in place of each value.

    `index` numbers the values of a column in order of appearance. In the modes, each code is
    turned back into the first value that had it.
    """

    def translate(table, dictionaries):
        return [list(map(getitem, dictionaries, row)) for row in table]

    def function(rows, k, init="nfph", first=None):
        Plain().check(rows, k, init, first)
        start_modes = [] if isinstance(init, str) else init
        encoders = []
        decoders = []
        for column in zip(*rows, *start_modes, strict=True):
            domain = dict.fromkeys(column)
            encoder = {value: recode(value, index) for index, value in enumerate(domain)}
            encoders.append(encoder)
            decoders.append({code: value for value, code in reversed(encoder.items())})
        coded_init = translate(start_modes, encoders) or init
        result = Plain()(translate(rows, encoders), k, coded_init, first)
        return result | {"modes": translate(result["modes"], decoders)}

    MUTANTS[name] = Mutant(function, ("EQ1", "THM2", "SCORE", "INPUT"))


def respell_number(text):
    return str(float(text)) if text.replace(".", "").isdigit() else text


def merge_missing(text):
    return "" if text in ("NA", "NaN", "null") else text


def compose_accents(text):
    return unicodedata.normalize("NFC", text)


def clamp_to_16_bits(text):
    return "".join(min(character, "\uffff") for character in text)


add_recoding_mutant("folds_case", lambda text, _: text.lower())
add_recoding_mutant("trims_spaces", lambda text, _: text.strip())
add_recoding_mutant("parses_numbers", lambda text, _: respell_number(text))
add_recoding_mutant("merges_missing_markers", lambda text, _: merge_missing(text))
add_recoding_mutant("normalises_accents", lambda text, _: compose_accents(text))
add_recoding_mutant("truncates_values", lambda text, _: text[:64])
add_recoding_mutant("keeps_only_the_bmp", lambda text, _: clamp_to_16_bits(text))


def add_comparing_mutant(name, recode):
    """Register a mutant that compares `recode(value)` in its distances, but gets the cost right."""

    class Comparing(Plain):
        def distance(self, row, mode):
            return super().distance(map(recode, row), map(recode, mode))

        def cost(self, rows, labels, modes):
            return Plain().cost(rows, labels, modes)

    MUTANTS[name] = Mutant(Comparing(), ("THM1", "FARTHEST", "SEEDS", "LOOP"))


def as_number(text):
    try:
        return text if text.lower() == "nan" else float(text)
    except ValueError:
        return text


add_comparing_mutant("compares_without_case", str.lower)
add_comparing_mutant("compares_as_numbers", as_number)
add_comparing_mutant("compares_without_spaces", str.strip)
add_comparing_mutant("compares_normal_forms", compose_accents)
add_comparing_mutant("compares_the_first_bytes", lambda text: text[:16])


# Overflow

add_recoding_mutant("codes_in_a_byte", lambda _, index: index % 256)


@replaces("distance", caught_by="EQ1 THM1 FARTHEST")
def distances_in_a_byte(self, row, mode):
    return Plain.distance(self, row, mode) % 256


@replaces("count", caught_by="THM2 SCORE")
def counts_in_a_byte(self, values):
    return {value: count % 256 for value, count in Counter(values).items()}


@replaces("count", caught_by="THM2 SCORE")
def counts_in_16_bits(self, values):
    return {value: count % 2**16 for value, count in Counter(values).items()}


@replaces("scores", caught_by="SCORE")
def scores_in_16_bits(self, rows):
    return [score % 2**16 for score in Plain.scores(self, rows)]


@replaces("cost", caught_by="EQ1")
def cost_in_16_bits(self, rows, labels, modes):
    return Plain.cost(self, rows, labels, modes) % 2**16


@replaces("label", caught_by="THM1 THM2")
def labels_in_a_byte(self, row, modes, current=None):
    return Plain.label(self, row, modes) % 256


# Input


@replaces("check", caught_by="INPUT")
def lets_k_exceed_the_rows(self, rows, k, init, first):
    Plain.check(self, rows, min(k, len(rows)), init, first)
