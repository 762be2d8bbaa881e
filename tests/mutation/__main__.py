"""Count how many mutants of an optimised k-modes in C each suite of `conform` catches.

It needs a C compiler. A larger suite asks only its further cases, and only of the mutants that
survived the smaller.
"""

import argparse
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from refkmodes.oracle.cases.suites import RANDOM_CASE_COUNT, SUITES, cases_for
from tests.mutation.mutants import ORIGINAL, compile_mutant, list_mutants
from tests.mutation.recording import LEGAL, SAME, record, replay


def parse_arguments():
    parser = argparse.ArgumentParser(prog="python -m tests.mutation", description=__doc__)
    parser.add_argument("--up-to", choices=SUITES, default="thorough", help="the last suite to run")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="try every Nth mutant")
    parser.add_argument("--jobs", type=int, default=2, help="how many mutants run at once")
    return parser.parse_args()


def compile_all(mutants, folder, pool):
    """Return {mutant: the path of its program}, for those that compile."""
    paths = [folder / f"mutant{index}" for index in range(len(mutants))]
    programs = pool.map(compile_mutant, mutants, paths)
    return {mutant: path for mutant, path in zip(mutants, programs, strict=True) if path}


def list_further_cases(last_suite):
    """Yield each suite up to `last_suite`, with the cases that it adds to the one before.

    Cases of invalid input are left out, since they never reach the code that is mutated.
    """
    earlier_count = 0
    for suite in SUITES:
        cases = list(cases_for("valid", suite, 0, RANDOM_CASE_COUNT))
        yield suite, cases[earlier_count:]
        earlier_count = len(cases)
        if suite == last_suite:
            return


def find_survivors(programs, last_suite, folder, pool):
    """Run the suites on {mutant: program}, and print what each catches.

    Returns {mutant: SAME or LEGAL} for the mutants that no suite catches.
    """
    original = compile_mutant(ORIGINAL, folder / "original")
    survivors = dict.fromkeys(programs, SAME)
    for suite, cases in list_further_cases(last_suite):
        recording = record(original, cases, folder / "recording")
        mutants = list(survivors)
        outcomes = list(pool.map(partial(replay, recording), map(programs.get, mutants)))
        for mutant, outcome in zip(mutants, outcomes, strict=True):
            if outcome == LEGAL:
                survivors[mutant] = LEGAL
            elif outcome != SAME:
                del survivors[mutant]
        caught_count = len(programs) - len(survivors)
        print(f"{suite}: {caught_count} caught so far. {dict(Counter(outcomes))}", flush=True)
    return survivors


def main():
    arguments = parse_arguments()
    with TemporaryDirectory() as folder_name, ProcessPoolExecutor(arguments.jobs) as pool:
        folder = Path(folder_name)
        programs = compile_all(list_mutants()[:: arguments.every], folder, pool)
        print(f"{len(programs)} mutants compile.", flush=True)
        survivors = find_survivors(programs, arguments.up_to, folder, pool)
    for outcome in (LEGAL, SAME):
        mutants = [mutant for mutant in survivors if survivors[mutant] == outcome]
        print(f"\n{len(mutants)} are left, of which each {outcome}:", *mutants, sep="\n")


if __name__ == "__main__":
    main()
