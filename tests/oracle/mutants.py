"""Plausible wrong implementations. Each gets one thing wrong, and answers only `cluster`."""

import unicodedata
from collections import Counter
from math import prod

from tests.plain import Online, Plain

MUTANTS = {}  # name: (implementation, the clauses that it may be caught by)


def wrong(*clauses):
    def register(method):
        name, _, fault = method.__name__.partition("__")
        MUTANTS[fault] = (type(fault, (Plain,), {name: method})(), clauses)

    return register


def recoding(name, recode):
    """Clusters recoded values, and gives back for each code the first value that had it."""

    def implementation(rows, k, init="nfph", first=None):
        Plain().check(rows, k, init, first)
        given = [] if isinstance(init, str) else init
        columns = [list(dict.fromkeys(c)) for c in zip(*rows, *given, strict=True)]
        codes = [{a: recode(a, place) for place, a in enumerate(c)} for c in columns]
        back = [{code: a for a, code in reversed(c.items())} for c in codes]

        def mapped(table, by):
            return [[by[j][a] for j, a in enumerate(x)] for x in table]

        result = Plain()(mapped(rows, codes), k, mapped(given, codes) or init, first)
        return result | {"modes": mapped(result["modes"], back)}

    MUTANTS[name] = (implementation, ("EQ1", "THM2", "SCORE", "INPUT"))


# Seeding


@wrong("SCORE")
def top_scorer__starts_from_row_zero(self, rows):
    return 0


@wrong("SCORE")
def top_scorer__takes_the_lowest_score(self, rows):
    return self.best_row([-score for score in self.scores(rows)])


@wrong("SCORE")
def scores__multiplies_frequencies(self, rows):
    tables = [Counter(column) for column in zip(*rows, strict=True)]
    return [prod(f[a] for f, a in zip(tables, x, strict=True)) for x in rows]


@wrong("SCORE")
def scores__shares_one_table_among_attributes(self, rows):
    f = Counter(a for x in rows for a in x)
    return [sum(f[a] for a in x) for x in rows]


@wrong("FARTHEST", "SEEDS")
def gap__sums_the_distances_to_the_seeds(self, distances):
    return sum(distances) * all(distances)


@wrong("FARTHEST", "SEEDS")
def gap__looks_only_at_the_last_seed(self, distances):
    return distances[-1] * all(distances)


@wrong("BFPH")
def seeds__ignores_the_given_first_row(self, rows, k, first):
    return Plain.seeds(self, rows, k, self.top_scorer(rows))


@wrong("BFPH")
def seeds__takes_first_zero_for_absent(self, rows, k, first):
    return Plain.seeds(self, rows, k, first or self.top_scorer(rows))


@wrong("LOOP")
def loop__reports_seeds_but_starts_elsewhere(self, rows, modes, max_iter):
    return Plain.loop(self, rows, list(dict.fromkeys(map(tuple, rows)))[: len(modes)])


# Update


@wrong("THM2")
def mode__takes_a_medoid(self, members, old):
    return min(members or [old], key=lambda z: self.cost(members, [0] * len(members), [z]))


@wrong("THM2")
def value__takes_the_median(self, column, current):
    return sorted(column)[len(column) // 2]


@wrong("THM2")
def value__wants_a_majority(self, column, current):
    best = Plain.value(self, column, current)
    return best if 2 * column.count(best) > len(column) else current


@wrong("THM2")
def mode__counts_copies_once(self, members, old):
    return Plain.mode(self, list(dict.fromkeys(map(tuple, members))), old)


@wrong("THM2")
def update__skips_the_last_cluster(self, rows, labels, modes):
    return Plain.update(self, rows, labels, modes)[:-1] + modes[-1:]


@wrong("PROTOCOL")
def mode__crashes_on_an_empty_cluster(self, members, old):
    return Plain.mode(self, members, members[0])


MUTANTS["updates_online"] = (Online(), ("LOOP",))


# Stopping


def silently(result):
    return result | {"converged": True}


@wrong("THM2")
def loop__stops_after_one_iteration(self, rows, modes, max_iter):
    return silently(Plain.loop(self, rows, modes, 1))


@wrong("THM2")
def loop__stops_after_ten_iterations(self, rows, modes, max_iter):
    return silently(Plain.loop(self, rows, modes, 10))


@wrong("THM2")
def loop__stops_after_a_hundred_iterations(self, rows, modes, max_iter):
    return silently(Plain.loop(self, rows, modes, 100))


@wrong("THM2")
def loop__stops_when_the_cost_is_level(self, rows, modes, max_iter):
    before, result = Plain.loop(self, rows, modes, 0), Plain.loop(self, rows, modes, 1)
    while result["cost"] < before["cost"]:
        before, result = result, Plain.loop(self, rows, result["modes"], 1)
    return silently(result)


@wrong("THM1")
def loop__ends_on_an_update(self, rows, modes, max_iter):
    labels = self.assign(rows, modes)
    return self.result(rows, labels, self.update(rows, labels, modes))


# Cost and distance


@wrong("EQ1")
def cost__squares_distances(self, rows, labels, modes):
    return sum(self.distance(x, modes[l]) ** 2 for x, l in zip(rows, labels, strict=True))


@wrong("EQ1")
def loop__reports_the_opening_cost(self, rows, modes, max_iter):
    return Plain.loop(self, rows, modes) | {"cost": Plain.loop(self, rows, modes, 0)["cost"]}


@wrong("EQ1", "THM1", "FARTHEST")
def distance__drops_the_tail_of_a_vector(self, x, z):
    whole = len(x) // 32 * 32 or len(x)
    return Plain.distance(self, x[:whole], z[:whole])


@wrong("EQ1")
def distance__lets_missing_match_anything(self, x, z):
    return sum(a != b and "?" not in (a, b) for a, b in zip(x, z, strict=True))


# Encoding

recoding("folds_case", lambda a, _: a.lower())
recoding("trims_spaces", lambda a, _: a.strip())
recoding("parses_numbers", lambda a, _: str(float(a)) if a.replace(".", "").isdigit() else a)
recoding("merges_missing_markers", lambda a, _: "" if a in ("NA", "NaN", "null") else a)
recoding("normalises_accents", lambda a, _: unicodedata.normalize("NFC", a))
recoding("truncates_values", lambda a, _: a[:64])
recoding("keeps_only_the_bmp", lambda a, _: "".join(min(c, "\uffff") for c in a))


def only_in_the_distance(name, recode):
    def distance(self, x, z):
        return Plain.distance(self, list(map(recode, x)), list(map(recode, z)))

    def cost(self, rows, labels, modes):
        return Plain().cost(rows, labels, modes)

    mutant = type(name, (Plain,), {"distance": distance, "cost": cost})()
    MUTANTS[name] = (mutant, ("THM1", "FARTHEST", "SEEDS", "LOOP"))


def as_number(a):
    try:
        return float(a) if a.lower() != "nan" else a
    except ValueError:
        return a


only_in_the_distance("compares_without_case", str.lower)
only_in_the_distance("compares_as_numbers", as_number)
only_in_the_distance("compares_without_spaces", str.strip)
only_in_the_distance("compares_normal_forms", lambda a: unicodedata.normalize("NFC", a))
only_in_the_distance("compares_the_first_bytes", lambda a: a[:16])

# Overflow

recoding("codes_in_a_byte", lambda _, place: place % 256)


@wrong("EQ1", "THM1", "FARTHEST")
def distance__distances_in_a_byte(self, x, z):
    return Plain.distance(self, x, z) % 256


@wrong("THM2", "SCORE")
def count__counts_in_a_byte(self, values):
    return {a: f % 256 for a, f in Counter(values).items()}


@wrong("THM2", "SCORE")
def count__counts_in_16_bits(self, values):
    return {a: f % 2**16 for a, f in Counter(values).items()}


@wrong("SCORE")
def scores__scores_in_16_bits(self, rows):
    return [score % 2**16 for score in Plain.scores(self, rows)]


@wrong("EQ1")
def cost__cost_in_16_bits(self, rows, labels, modes):
    return Plain.cost(self, rows, labels, modes) % 2**16


@wrong("THM1", "THM2")
def label__labels_in_a_byte(self, x, modes, current=None):
    return Plain.label(self, x, modes) % 256


# Input


@wrong("INPUT")
def check__lets_k_exceed_the_rows(self, rows, k, init, first):
    Plain.check(self, rows, min(k, len(rows)), init, first)
