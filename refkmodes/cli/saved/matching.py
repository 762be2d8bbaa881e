"""What `predict` and `verify` share: a saved result, and a file read to match it."""

from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from refkmodes._input.tables import RowNames, Table
from refkmodes.cli import arguments, limits
from refkmodes.cli.detect.layout import NEWEST_FORMAT, Layout
from refkmodes.cli.detect.source import name_of, read_bytes
from refkmodes.cli.pipeline import told
from refkmodes.cli.prepare.columns import find_column, named
from refkmodes.cli.prepare.selection import PreparedTable, positions, select
from refkmodes.cli.present import progress
from refkmodes.cli.read.sheet import Sheet, parse_sheet
from refkmodes.cli.saved.reading import Saved, read_saved
from refkmodes.cli.saved.typed import speller
from refkmodes.cli.spellings import Merges
from refkmodes.errors import InputError, pluralize
from refkmodes.oracle.verification.claims import Modes, read_modes


def add_inputs(parser: arguments.Parser) -> None:
    parser.add_argument("file", metavar="FILE", help="a CSV file, or - for standard input")
    parser.add_argument("result", metavar="RESULT.json", help="as --json prints it")
    arguments.add_column_flags(parser)
    arguments.add_layout_flags(parser)


def load_saved(args: Namespace) -> Saved:
    if args.file == args.result == "-":
        raise InputError("Only one of FILE and RESULT.json can be standard input.")
    return read_saved(args.result)


def reader(args: Namespace) -> Callable[[Layout], Sheet]:
    """Reads the file by a layout, over which the flags go."""
    progress.report("reading the file")
    flags = arguments.layout_of(args)._replace(format=0)
    content = read_bytes(args.file)

    def read(defaults: Layout) -> Sheet:
        layout = Layout._make(flag or own for flag, own in zip(flags, defaults, strict=True))
        return parse_sheet(content, name_of(args.file), layout)

    return read


def new_sheet(args: Namespace, saved: Saved) -> Sheet:
    """Another file than the run's, so its separator and the lines to skip are its own."""
    old, read = saved.layout, reader(args)
    layout = old._replace(encoding=None, separator=None, header_line=None, skip_lines=())
    layout = layout._replace(fallback=old.encoding, format=NEWEST_FORMAT)
    sheet = read(layout)
    if old.format < sheet.oldest_format:
        # The newer guesses made a difference. They give way where the run shows the older ones.
        with suppress(InputError):
            as_it_was = read(layout._replace(format=old.format))
            has_names = all(named(sheet, name) for name in saved.columns or ())
            if not has_names or as_it_was.n == len(saved.labels or ()):
                return as_it_was
    return sheet


def matched(args: Namespace, saved: Saved, sheet: Sheet) -> tuple[PreparedTable, Modes | None]:
    """The saved run's columns with its merges, and its modes as those columns spell them."""
    places = _places(args, saved, told(sheet))
    merges = Merges._make(map(max, arguments.merges_of(args), saved.merges))
    if saved.modes is None:
        return select(sheet, places, merges), None
    first = saved.modes[0] if isinstance(saved.modes, list) else None
    if isinstance(first, list) and len(first) != len(places):
        raise InputError(
            f"The modes in {saved.name} have {pluralize(len(first), 'value')}, but "
            f"{sheet.name} has {pluralize(len(places), 'attribute')}. Leave out the columns that "
            "were not clustered with --class or --ignore."
        )
    limits.check_run(sheet.name, sheet.n, len(places), min(len(saved.modes), sheet.n))
    try:
        labels = saved.labels or [key for key in saved.modes if str(key).isdecimal()]
        modes = read_modes(saved.modes, labels, header_of(sheet, places))
        data = select(sheet, places, merges, [z for z in modes.values if z is not None])
        return data, respelt(modes, speller(data))
    except InputError as error:
        raise InputError(f"{saved.name}: {error}") from None


def header_of(sheet: Sheet, places: Sequence[int]) -> Table:
    """For matching modes that have names. R makes up its own, so position is the fallback."""
    return Table([()] * len(places), 0, RowNames(sheet.columns[j] for j in places))


def respelt(modes: Modes, spell: Callable[[Sequence[Any]], list[str]]) -> Modes:
    return modes._replace(values=[z and tuple(spell(z)) for z in modes.values])


def _places(args: Namespace, saved: Saved, sheet: Sheet) -> list[int]:
    names = saved.columns
    record = saved.modes[0] if isinstance(saved.modes, list) else saved.modes
    if names is None and isinstance(record, Mapping):  # modes by column, or as records
        keys = [key for key in record if key != "_row"]
        is_label = set(map(str, saved.labels or ())).issubset(keys) and record is saved.modes
        names = keys if not is_label and all(key in sheet.columns for key in keys) else None
    if not names:
        return positions(sheet, arguments.choice_of(args))[0]
    return [find_column(sheet, name, f"{saved.name} needs it", by_position=False) for name in names]
