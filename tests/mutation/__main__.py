"""Mutate an optimised k-modes by rote, with `conform` as its only test. Needs a C compiler.

python -m tests.mutation [--suites quick,standard,thorough]
"""

import argparse
import re
import subprocess
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory

from refkmodes.oracle.cases.case import compact_json
from refkmodes.oracle.cases.suites import RANDOM_CASE_COUNT, cases_for
from refkmodes.oracle.conformance.asking import questions
from refkmodes.oracle.conformance.process import Process
from refkmodes.oracle.conformance.runner import Plan, conform
from tests.examples import compiled

SOURCE = Path(__file__).with_name("optimised.c").read_text()
SWAPS = {
    " < ": [" <= "],
    " > ": [" >= "],
    " >= ": [" > "],
    " == ": [" != "],
    " + ": [" - "],
    " - ": [" + "],
    " += ": [" = "],
    " -= ": [" += "],
    " && ": [" || "],
    " || ": [" && "],
    " | ": [" ^ "],
}
NARROWER = {
    "int32_t": ["int8_t", "uint8_t", "int16_t", "uint16_t"],
    "int64_t": ["uint16_t", "float"],
}
PATIENCE = 5  # times the original's time, after which a mutant is taken to hang


def mutants():
    """(line number, the changed line): every operator, number, statement and type in turn."""
    for number, line in enumerate(SOURCE.splitlines()):
        if not line.startswith(" " * 4) or "free(" in line:
            continue
        changed = [
            line[: found.start()] + new + line[found.end() :]
            for old, news in SWAPS.items()
            for found in re.finditer(re.escape(old), line)
            for new in news
        ]
        changed += [
            line[: found.start()] + str(int(found[0]) + 1) + line[found.end() :]
            for found in re.finditer(r"\b\d+\b", line)
        ]
        for old, news in NARROWER.items():
            changed += [
                re.sub(rf"\b{old}", new, line) for new in news if re.search(rf"\b{old}", line)
            ]
        if line.endswith(";") and not re.match(r" *(u?int|char|size_t|return|else)", line):
            changed += [";"]
        yield from ((number, text) for text in changed)


def built(folder, name, number=None, text=""):
    lines = [text if i == number else line for i, line in enumerate(SOURCE.splitlines())]
    (folder / f"{name}.c").write_text("\n".join(lines) + "\n")
    try:
        return compiled(folder / name, folder / f"{name}.c", "-w")
    except subprocess.CalledProcessError:
        return None


def replies(program, requests, seconds=None):
    with open(requests) as file:
        try:
            return subprocess.run(
                [program], stdin=file, capture_output=True, timeout=seconds
            ).stdout
        except subprocess.TimeoutExpired as hang:
            return hang.stdout or b""


def outcome(program, asked, level):
    process = Process([str(program)], timeout=2)
    try:
        plan = Plan(level, "selected", shrink_seconds=0)
        report = conform(process, asked, plan)
    finally:
        process.kill()
    return report.outcome if report.failures or report.time_outs else None


def survivors_of(suite, done, programs, folder):
    """A reply that equals the original's gets its verdict, so only the others are judged."""
    cases = [c for c in cases_for("exact", suite, 0, RANDOM_CASE_COUNT) if c.name not in done]
    done |= {case.name for case in cases}
    asked = [q for q in questions(cases, values="codes") if q.case.level == "valid"]
    requests = folder / "requests"
    with open(requests, "w") as file:
        file.writelines(compact_json(q.reference.request) + "\n" for q in asked)
    original = built(folder, "original")
    assert outcome(original, asked, "exact") is None
    began = time.monotonic()
    right = replies(original, requests).splitlines()
    seconds = 1 + PATIENCE * (time.monotonic() - began)

    def judged(program):
        pairs = zip_longest(right, replies(program, requests, seconds).splitlines()[: len(right)])
        differing = [q for q, (a, b) in zip(asked, pairs, strict=True) if a != b]
        return outcome(program, differing, "paper") or ("differs" if differing else "same")

    with ThreadPoolExecutor(2) as pool:
        return dict(zip(programs, pool.map(judged, programs.values()), strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--suites", default="quick,standard,thorough")
    suites = parser.parse_args().suites.split(",")
    with TemporaryDirectory() as name, ThreadPoolExecutor(2) as pool:
        folder, every = Path(name), list(mutants())
        made = pool.map(lambda i: built(folder, f"mutant{i}", *every[i]), range(len(every)))
        alive = {mutant: program for mutant, program in zip(every, made, strict=True) if program}
        print(f"{len(alive)} mutants compile")
        done, differ = set(), set()
        for suite in suites:
            found = survivors_of(suite, done, alive, folder)
            differ |= {mutant for mutant in found if found[mutant] == "differs"}
            alive = {m: program for m, program in alive.items() if found[m] in ("same", "differs")}
            print(f"{suite}: {dict(Counter(found.values()))}; {len(alive)} are left", flush=True)
        for number, text in alive:
            print("differs" if (number, text) in differ else "same   ", number + 1, text.strip())


if __name__ == "__main__":
    main()
