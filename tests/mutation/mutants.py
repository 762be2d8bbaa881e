"""Make the mutants of optimised.c: copies of that C program with one line changed by rote."""

import re
import subprocess
from pathlib import Path
from typing import NamedTuple

from tests.examples import compiled

SOURCE_LINES = Path(__file__).with_name("optimised.c").read_text().splitlines()
OTHER_OPERATORS = {
    " < ": " <= ",
    " > ": " >= ",
    " >= ": " > ",
    " == ": " != ",
    " + ": " - ",
    " - ": " + ",
    " += ": " = ",
    " -= ": " += ",
    " && ": " || ",
    " || ": " && ",
    " | ": " ^ ",
}
NARROWER_TYPES = {
    "int32_t": ["int8_t", "uint8_t", "int16_t", "uint16_t"],
    "int64_t": ["uint16_t", "float"],
}
# A declaration, a return or an `else`, which cannot simply be deleted.
NEEDED_STATEMENT = re.compile(r" *(u?int|char|size_t|return|else)")


class Mutant(NamedTuple):
    """The program with the line at `line_index` replaced by `new_line`."""

    line_index: int
    new_line: str

    def __str__(self):
        return f"line {self.line_index + 1}: {self.new_line.strip()}"


ORIGINAL = Mutant(0, SOURCE_LINES[0])


def list_mutants():
    """Return a mutant for every change to a line inside a function, except those that free."""
    mutants = []
    for line_index, line in enumerate(SOURCE_LINES):
        is_inside_a_function = line.startswith(" " * 4)
        if is_inside_a_function and "free(" not in line:
            mutants += [Mutant(line_index, new_line) for new_line in mutate_line(line)]
    return mutants


def mutate_line(line):
    """Yield a line of C with one operator, number or type changed at a time, and then deleted."""

    def replace_match(match, new_text):
        return line[: match.start()] + new_text + line[match.end() :]

    for operator, other_operator in OTHER_OPERATORS.items():
        for match in re.finditer(re.escape(operator), line):
            yield replace_match(match, other_operator)
    for match in re.finditer(r"\b\d+\b", line):
        yield replace_match(match, str(int(match[0]) + 1))
    for wide_type, narrow_types in NARROWER_TYPES.items():
        pattern = re.compile(rf"\b{wide_type}")
        if pattern.search(line):
            yield from (pattern.sub(narrow_type, line) for narrow_type in narrow_types)
    if line.endswith(";") and not NEEDED_STATEMENT.match(line):
        yield ";"


def compile_mutant(mutant, program):
    """Compile the mutant to the path `program` and return that, or None if it does not compile."""
    lines = list(SOURCE_LINES)
    lines[mutant.line_index] = mutant.new_line
    source = program.with_suffix(".c")
    source.write_text("\n".join(lines) + "\n")
    try:
        return compiled(program, source, "-w")
    except subprocess.CalledProcessError:
        return None
