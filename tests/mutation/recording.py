"""Record the original C program's replies to some cases, and test its mutants against that.

A mutant's reply that equals the original's needs no judging. Only the others go to the judge of
`conform`, at the paper level. This, and building each case only once, is what makes it affordable.
"""

import json
import time
from pathlib import Path
from typing import NamedTuple

from refkmodes.oracle.cases.case import compact_json
from refkmodes.oracle.conformance.ask import make_questions
from refkmodes.oracle.conformance.connect.child import Child
from refkmodes.oracle.conformance.judge.reply import judge_reply
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference

# A mutant is taken to hang after this many times the original's time, plus the extra seconds.
PATIENCE = 10
EXTRA_SECONDS = 2
MAX_SECONDS_OF_ORIGINAL = 600
MAX_REPLY_BYTES = 2**26  # far above the longest right reply

# What can become of a mutant. With the first two it survives.
SAME = "gives the original's replies"
LEGAL = "gives other replies that are legal"
VIOLATES = "violates a clause"
CRASHES = "crashes"
HANGS = "hangs"


class Recording(NamedTuple):
    """A file in which each request is followed by the original's reply, and their time limits."""

    path: Path
    time_limits: list[float]


def record(program, cases, path):
    """Send the cases to the original program, and return the Recording that is saved at `path`."""
    time_limits = []
    child = Child([str(program)])
    try:
        with open(path, "wb") as file:
            for question in make_questions(cases, values="codes"):
                request = compact_json(question.reference.request).encode() + b"\n"
                began = time.monotonic()
                reply = child.exchange(request, MAX_SECONDS_OF_ORIGINAL, MAX_REPLY_BYTES)
                time_limits.append(EXTRA_SECONDS + PATIENCE * (time.monotonic() - began))
                assert reply, f"The original program did not answer {question.case.name}."
                file.writelines([request, reply])
    finally:
        child.kill()
    return Recording(path, time_limits)


def replay(recording, program):
    """Send the recorded requests to a mutant up to its first failure, and return the outcome."""
    outcome = SAME
    child = Child([str(program)])
    try:
        with open(recording.path, "rb") as file:
            for time_limit in recording.time_limits:
                request = file.readline()
                original_reply = file.readline()
                reply = child.exchange(request, time_limit, MAX_REPLY_BYTES)
                if reply != original_reply:
                    outcome = judge(request, reply)
                if outcome not in (SAME, LEGAL):
                    break
    finally:
        child.kill()
    return outcome


def judge(request_line, reply_line):
    """Return the outcome of a reply that is not the original's. It is None if none came in time."""
    if reply_line is None:
        return HANGS
    try:
        reply = json.loads(reply_line)
    except ValueError:
        return CRASHES
    result = judge_reply(Reference(json.loads(request_line)), reply, Plan("paper"))
    return VIOLATES if result.failures else LEGAL
