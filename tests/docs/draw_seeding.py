"""Draw farthest-point seeding, step by step, on the README's table.

python -m tests.docs.draw_seeding
"""

import csv

from refkmodes.paper import nfph
from tests.examples import LUNCH, ROOT

PICTURE = ROOT / "docs" / "images" / "seeding.svg"

# Each step has a colour for its bar, a tint for its row, and a heading of three lines.
STEPS = [
    ("#0061a0", "#dcecf8", ["Step 1", "Score: how common", "the row's values are"]),
    ("#b34700", "#fde6d5", ["Step 2", "Distance to", "seed 1"]),
    ("#00734f", "#d9f2e8", ["Step 3", "Distance to the nearer", "of seeds 1 and 2"]),
]
GREY = "#b8bec6"

# These are in pixels.
WIDTH = 900
MARGIN = 16
TABLE_TOP = 76
ROW_HEIGHT = 24
TABLE_LEFT = 60
COLUMN_WIDTH = 72
STEPS_LEFT = 436
STEP_WIDTH = 152
LONGEST_BAR = 56


def text(x, y, content, colour="#1f2328", weight="normal"):
    return f'<text x="{x}" y="{y}" fill="{colour}" font-weight="{weight}">{content}</text>'


def rectangle(x, y, width, height, colour):
    return f'<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{colour}"/>'


def top_of(row_index):
    return TABLE_TOP + row_index * ROW_HEIGHT


def draw_table(column_names, rows):
    yield text(MARGIN + 4, TABLE_TOP - 10, "row", weight="bold")
    for column_index, name in enumerate(column_names):
        yield text(TABLE_LEFT + column_index * COLUMN_WIDTH, TABLE_TOP - 10, name, weight="bold")
    for row_index, row in enumerate(rows):
        baseline = top_of(row_index) + 17
        yield text(MARGIN + 4, baseline, row_index)
        for column_index, value in enumerate(row):
            yield text(TABLE_LEFT + column_index * COLUMN_WIDTH, baseline, value)


def draw_step(step_index, pick):
    colour, _, heading = STEPS[step_index]
    left = STEPS_LEFT + step_index * STEP_WIDTH
    yield text(left, TABLE_TOP - 46, heading[0], colour, weight="bold")
    yield text(left, TABLE_TOP - 28, heading[1])
    yield text(left, TABLE_TOP - 10, heading[2])
    for row_index, merit in enumerate(pick.merits):
        top = top_of(row_index)
        length = round(LONGEST_BAR * merit / max(pick.merits))
        yield text(left, top + 17, merit)
        if row_index == pick.row:
            yield rectangle(left + 22, top + 6, length, 12, colour)
            yield text(left + length + 28, top + 17, f"seed {step_index + 1}", colour, "bold")
        else:
            yield rectangle(left + 22, top + 6, length, 12, GREY)


def draw_picture():
    """Return the picture as SVG."""
    with open(LUNCH, newline="") as file:
        # The last column holds the known groups, which are not clustered.
        column_names, *rows = [record[:-1] for record in csv.reader(file)]
    picks = list(nfph(rows, k=len(STEPS)))
    height = top_of(len(rows)) + 40

    shapes = [rectangle(0, 0, WIDTH, height, "#ffffff")]
    for pick, (_, tint, _) in zip(picks, STEPS, strict=True):
        shapes.append(rectangle(MARGIN, top_of(pick.row), WIDTH - 2 * MARGIN, ROW_HEIGHT, tint))
    shapes += draw_table(column_names, rows)
    for step_index, pick in enumerate(picks):
        shapes += draw_step(step_index, pick)
    caption = "Each step takes the row with the longest bar, or the first of several that tie."
    shapes.append(text(MARGIN + 4, height - 14, caption))

    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" '
        'font-family="Helvetica, Arial, sans-serif" font-size="13">'
    )
    return "\n".join([opening, *shapes, "</svg>\n"])


if __name__ == "__main__":
    PICTURE.write_text(draw_picture(), encoding="utf-8")
