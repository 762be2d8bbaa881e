"""Tell a title or export details from the table below them."""

from collections.abc import Sequence

from refkmodes.files.records import SAMPLE, Record, usual_width


def count_preamble(records: Sequence[Record], has_header: bool) -> int:
    """How many leading records are clearly not the table's. In doubt, none is."""
    sample = records[:SAMPLE]
    width = usual_width([record.cells for record in sample])
    full = max(_filled(record) for record in sample if len(record.cells) == width)

    def narrow(record: Record) -> bool:
        if not has_header:  # a row with many empty cells is data
            return len(record.cells) < full
        # pandas leaves the first name of a header empty.
        return _filled(record) + (not record.cells[0]) < full

    start = 0
    for i, record in enumerate(sample[:-1]):
        comment = record.cells[0].startswith("#") and len(record.cells) != width
        if not (narrow(record) or comment):
            break
        slight = _filled(record) == 1 or (has_header and 2 * _filled(record) <= full)
        if sample[i + 1].after_blank or (start == i and (slight or comment)):
            start = i + 1
    # Were the next line no better a header, the skipped ones may be the table's after all.
    return 0 if narrow(sample[start]) else start


def _filled(record: Record) -> int:
    return sum(map(bool, record.cells))
