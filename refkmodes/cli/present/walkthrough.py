"""`explain`: the trace of one run in the paper's notation, each step headed by its clause."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from refkmodes._input.values import EncodedTable
from refkmodes.beyond.huang import DrawnPick
from refkmodes.cli.prepare.selection import PreparedTable
from refkmodes.cli.present.summary import size_of
from refkmodes.cli.present.terminal import flowed, shown_apart, table
from refkmodes.errors import pluralize
from refkmodes.oracle.verification.measures import Ruler
from refkmodes.oracle.verification.seeds import check_seeds
from refkmodes.oracle.verification.verdict import Verdict
from refkmodes.paper.accuracy import class_counts
from refkmodes.paper.alternation import Assignment, Update
from refkmodes.paper.dissimilarity import distance
from refkmodes.paper.farthest import Pick
from refkmodes.paper.frequency import frequency_tables
from refkmodes.result import Result, Trace

# A table within these rows, attributes and clusters is shown whole.
WHOLE = (25, 12, 8)
FEW = 4  # otherwise, this many of each


class Walkthrough:
    def __init__(
        self, data: PreparedTable, coded: EncodedTable, result: Result[str], trace: Trace, init: str
    ) -> None:
        self.data, self.result, self.trace, self.init = data, result, trace, init
        self.coded, self.objects, self.columns = coded, data.rows(), data.columns
        self.names = {room: shown_apart(data.columns, room) for room in (16, 40)}
        self.values = cache(lambda j: shown_apart(coded.domains[j]))
        sizes = (len(coded), len(data.cells), len(result.modes))
        self.whole = all(size <= most for size, most in zip(sizes, WHOLE, strict=True))
        self.most = None if self.whole else FEW
        self.rows, self.attributes, self.clusters = (range(size)[: self.most] for size in sizes)

    def lines(self) -> Iterator[str]:
        yield from self._data()
        if self.init in ("nfph", "cao"):
            yield from self._frequencies()
        yield from self._seeding()
        yield from self._swaps()
        yield from self._loop()
        if self.data.classes is not None:
            yield from self._accuracy(self.data.classes)

    def _data(self) -> Iterator[str]:
        yield f"D has {size_of(self.data)}; k = {len(self.result.modes)}. Indexes count from 0."
        if not self.whole:
            yield "Abridged: each list and table shows only a few of its entries."
        yield from self._objects({f"X{i}": self.objects[i] for i in self.rows})

    def _frequencies(self) -> Iterator[str]:
        yield from ("", "FREQ  First scan: f(a | D) for each value a of each attribute")
        tables = frequency_tables(self.objects)
        for j in self.attributes:
            counts = [f"f({self.values(j)[a]}) = {f}" for a, f in Counter(tables[j]).most_common()]
            yield from flowed(f"  {self._name(j)}:", self._some(counts))

    def _seeding(self) -> Iterator[str]:
        picks = self.trace.picks
        seeds = [f"X{pick.row}" for pick in picks]
        if self.init == "random":
            yield ""
            yield from flowed("RANDOM  Draw k rows that differ:", self._some(seeds))
        elif self.init == "huang":
            for turn, pick in enumerate(picks[: self.most], 1):
                yield from self._drawn(turn, pick)
        else:
            yield ""
            if self.init != "bfph":
                yield "SCORE  Second scan: score(Xi) = sum over j of f(xij | D)"
                yield from self._pick(1, picks[0], "score")
            else:
                yield f"BFPH  The first seed is drawn or given: s1 = {seeds[0]}"
            for turn, pick in enumerate(picks[1 : self.most], 2):
                rule = "CAO  Score times distance" if self.init == "cao" else "FARTHEST  Distance"
                yield from ("", f"{rule} to the nearest of {pluralize(turn - 1, 'seed')}")
                yield from self._pick(turn, pick, "product" if self.init == "cao" else "distance")
        if self.init != "random" and (later := seeds[len(picks[: self.most]) :]):
            yield from flowed("  The later seeds:", self._some(later))

        verdict = Verdict()
        check_seeds(verdict, Ruler(self.coded), self.result.seeds)
        yield from ("", f"RADIUS  No row is farther than {verdict.radius} from its nearest seed")
        yield f"  No {pluralize(len(seeds), 'centre')} can have a radius below {verdict.lower_bound}."

    def _drawn(self, turn: int, pick: Pick) -> Iterator[str]:
        donors = pick.donors if isinstance(pick, DrawnPick) else ()
        yield from ("", "HUANG  Draw each attribute's value from a row of its own")
        yield from self._objects({"drawn": [self.objects[i][j] for j, i in enumerate(donors)]})
        yield "  How many of these each row holds, or -1 if it equals a seed"
        yield from self._pick(turn, pick, "matches")

    def _swaps(self) -> Iterator[str]:
        if costs := self.result.swap_costs:
            yield from (
                "",
                "SWAPS  Put a drawn row in place of a drawn mode, and run the loop again",
            )
            yield from flowed(
                "  P after the seeds' loop, and each swap that lowered it:", self._some(costs)
            )
            yield from ["  The loop below is that of the last of these swaps."] * (len(costs) > 1)

    def _pick(self, turn: int, pick: Pick, merit: str) -> Iterator[str]:
        rows = list(range(len(pick.merits)))
        if not self.whole:
            rows.sort(key=lambda i: -pick.merits[i])
        yield from flowed(" ", self._some([f"X{i}: {pick.merits[i]}" for i in rows]), indent="  ")
        if len(pick.best) > 1:
            tied = self._some([f"X{i}" for i in pick.best])
            yield from _tie("TIE-ROW", tied, self.result.ties.row, f"X{pick.row}")
        yield f"  s{turn} = X{pick.row}, with {merit} {pick.merits[pick.row]}"

    def _loop(self) -> Iterator[str]:
        steps = self.trace.steps
        for number, step in enumerate(steps):
            before = steps[number - 1] if number else None
            if not self.whole and 3 <= number < len(steps) - 1:
                if number == 3:
                    yield ""
                    costs = [later.cost for later in steps[3:-1]]
                    lead = f"LOOP  {pluralize(len(costs), 'more half step')}, with P ="
                    yield from flowed(lead, costs if len(costs) <= 40 else self._some(costs))
                continue
            yield ""
            if isinstance(step, Assignment):
                yield from self._assignment(step, before)
            else:
                yield from self._update(step, steps[number - 1])
            yield f"  EQ1: P(U, Z) = {step.cost}"
        why = "The assignment equals the one before" if self.result.converged else "Cut short"
        iterations = pluralize(self.result.iterations, "iteration")
        yield from ("", f"STOP  {why}: {iterations}, cost {self.result.cost}")

    def _assignment(self, step: Assignment, before: Assignment | Update | None) -> Iterator[str]:
        seeded = before is None and len(self.result.swap_costs) < 2
        yield "THM1  Assign each object to a nearest mode" + " (the seeds)" * seeded
        moved = [i for i, l in enumerate(before.labels if before else ()) if l != step.labels[i]]
        sample = self.rows if self.whole else (moved or self.rows)[:FEW]
        involved = {s.labels[i] for s in (before, step) if s for i in sample}
        clusters = sorted({*self.clusters, *involved})
        rows: list[list[object]] = [["", *(f"d(X,Z{l})" for l in clusters), "goes to"]]
        for i in sample:
            distances = [distance(self.objects[i], step.modes[l]) for l in clusters]
            move = f"C{before.labels[i]} -> " if before and i in moved else ""
            rows.append([f"X{i}", *distances, f"{move}C{step.labels[i]}"])
        yield from table(rows, indent="  ")
        for i in list(step.tied)[: self.most]:
            tied = self._some([f"Z{l}" for l in step.tied[i]])
            yield from _tie(
                f"TIE-CLUSTER for X{i}", tied, self.result.ties.cluster, f"C{step.labels[i]}"
            )
        yield from self._more_ties(len(step.tied))
        sizes = Counter(step.labels)
        listed = self._some([f"|C{l}| = {sizes[l]}" for l in range(len(step.modes))])
        yield from flowed(f"  {pluralize(len(moved), 'object')} moved:" if before else " ", listed)

    def _update(self, step: Update, before: Assignment | Update) -> Iterator[str]:
        changed = sum(map(distance, step.modes, before.modes))
        yield f"THM2  Give each mode a most frequent value: {pluralize(changed, 'change')}, marked *"
        old = [before.modes[l] for l in self.clusters]
        yield from self._objects({f"Z{l}": step.modes[l] for l in self.clusters}, old)
        for l, j in list(step.tied)[: self.most]:
            tied = self._some([self.values(j)[a] for a in step.tied[l, j]])
            where = f"TIE-VALUE for Z{l}, {self._name(j)}"
            yield from _tie(where, tied, self.result.ties.value, self.values(j)[step.modes[l][j]])
        yield from self._more_ties(len(step.tied))
        if empty := sorted(set(range(len(step.modes))) - set(step.labels)):
            yield from flowed("  EMPTY: no members, so the mode stays:", [f"C{l}" for l in empty])

    def _accuracy(self, classes: Sequence[str]) -> Iterator[str]:
        counts = class_counts(self.result.labels, classes)
        a = [max(counts[l].values(), default=0) for l in range(len(self.result.modes))]
        yield from ("", "ACCURACY  Count the commonest class of each cluster")
        yield from flowed(" ", self._some([f"a{l} = {count}" for l, count in enumerate(a)]))
        yield f"  r = {sum(a)} / {len(classes)} = {sum(a) / len(classes):.2%}"

    def _objects(
        self, named: dict[str, Sequence[str]], old: Sequence[Sequence[str]] = ()
    ) -> list[str]:
        rows = [["", *(self.names[16][self.columns[j]] for j in self.attributes)]]
        for place, (name, x) in enumerate(named.items()):
            marks = ["*" if old and old[place][j] != x[j] else "" for j in self.attributes]
            rows.append([name, *(self.values(j)[x[j]] + marks[j] for j in self.attributes)])
        return table(rows, numbers=False, indent="  ")

    def _name(self, j: int) -> str:
        return self.names[40][self.columns[j]]

    def _some(self, items: Sequence[object]) -> list[object]:
        if self.whole or len(items) <= FEW + 1:
            return list(items)
        return [*items[:FEW], f"and {len(items) - FEW} more"]

    def _more_ties(self, count: int) -> Iterator[str]:
        if not self.whole and count > FEW:
            yield f"  and {pluralize(count - FEW, 'more tie')} of this kind"


def _tie(where: str, tied: list[object], rule: str, chosen: str) -> list[str]:
    parts = [f"{item}," for item in tied[:-1]] + [f"{tied[-1]};", f"'{rule}' takes {chosen}"]
    return flowed(f"  {where}:", parts, joint="")
