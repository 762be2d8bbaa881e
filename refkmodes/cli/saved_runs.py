"""What `predict` and `verify` share: a saved result, and a file read to match it."""

from argparse import Namespace

from refkmodes.cli import arguments
from refkmodes.cli.loading import load_sheet, merges_of, warned
from refkmodes.errors import InputError, counted
from refkmodes.files.columns import find_column
from refkmodes.files.results import Saved, read_saved
from refkmodes.files.selection import Selection, positions, select
from refkmodes.files.sheet import Layout
from refkmodes.files.spellings import Merges


def add_inputs(parser: arguments.Parser) -> None:
    parser.add_argument("file", metavar="FILE", help="a CSV file, or - for standard input")
    parser.add_argument("result", metavar="RESULT.json", help="as --json prints it")
    arguments.add_column_flags(parser)
    arguments.add_layout_flags(parser)


def load_saved(args: Namespace) -> Saved:
    if args.file == args.result == "-":
        raise InputError("Only one of FILE and RESULT.json can be standard input.")
    return read_saved(args.result)


def load_matching(args: Namespace, saved: Saved, defaults: Layout) -> Selection:
    """The saved run's columns, with its merges. Flags go before the `defaults`."""
    flags = arguments.layout_of(args)
    layout = Layout._make(flag or default for flag, default in zip(flags, defaults, strict=True))
    merges = Merges._make(map(max, merges_of(args), saved.merges))
    sheet = load_sheet(args.file, layout)
    if saved.columns is not None:
        asker = f"{saved.name} needs it"
        places = [find_column(sheet, name, asker, by_position=False) for name in saved.columns]
    else:
        places, _ = positions(sheet, args.class_column, args.ignore)
    if saved.modes is not None and len(saved.modes[0]) != len(places):
        raise InputError(
            f"The modes in {saved.name} have {counted(len(saved.modes[0]), 'value')}, but "
            f"{sheet.name} has {counted(len(places), 'attribute')}. Leave out the columns that "
            "were not clustered with --class or --ignore."
        )
    return warned(select(sheet, places, None, merges, saved.modes or ()))
