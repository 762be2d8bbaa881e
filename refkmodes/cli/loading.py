"""Read the files that a command names, and pass on what the reader has to say."""

from argparse import Namespace

from refkmodes.cli.arguments import layout_of
from refkmodes.cli.terminal import tell
from refkmodes.files.selection import Selection, choose
from refkmodes.files.sheet import Layout, Sheet, read_sheet
from refkmodes.files.spellings import Merges

MAX_WARNINGS = 20  # a screenful


def load_sheet(path: str, layout: Layout) -> Sheet:
    sheet = read_sheet(path, layout)
    tell("note", *sheet.notes)
    tell("warning", *sheet.warnings)
    return sheet


def load_data(args: Namespace) -> Selection:
    sheet = load_sheet(args.file, layout_of(args))
    return warned(choose(sheet, args.class_column, args.ignore, merges_of(args)))


def merges_of(args: Namespace) -> Merges:
    return Merges(args.merge_case, args.merge_missing)


def warned(data: Selection) -> Selection:
    tell("warning", *data.warnings[:MAX_WARNINGS])
    if len(data.warnings) > MAX_WARNINGS:
        tell("warning", f"and {len(data.warnings) - MAX_WARNINGS} more like these.")
    return data
