"""Made-up surveys for the tests of the summary, the report and `explain`."""

# Lines 2 and 6 are abandoned responses. Once prepared, the other rows are two sets of three equals.
SURVEY_WITH_BLANK_ROWS = """\
age,travels,group
,,old
21,bus;tram,young
22,bus;tram,young
23,tram;bus,young
,,young
61,car,old
62,car,old
63,car,old
"""
PREPARATION_FLAGS = ("--class", "group", "--bins", 2, "--split", "travels", "--max-blank", 50)

TELLING_COLUMNS = (4, 7, 11)


def make_wide_table(column_count, *, name_prefix="", value_prefix=""):
    """Return a CSV text of 60 rows in three groups, with the columns q0, q1, ... and "class".

    Only TELLING_COLUMNS depend on the group. Each row also has at most one rare value, and a
    class of its own.
    """
    names = [f"{name_prefix}q{column_index}" for column_index in range(column_count)]
    lines = [",".join([*names, "class"])]
    for row_index in range(60):
        member, group = divmod(row_index, 3)
        values = ["usual"] * column_count
        values[member % column_count] = "rare"
        for column_index in TELLING_COLUMNS:
            values[column_index] = ("low", "middle", "high")[group]
        cells = [value_prefix + value for value in [*values, f"class {row_index}"]]
        lines.append(",".join(cells))
    return "\n".join(lines) + "\n"


# With --bins 3, the ranges hold 2, 4 and 3 rows, so neither count nor spelling gives their order.
UNEVEN_AGES = "age,pet\n" + "".join(
    f"{age},cat\n" for age in ("?", 100, 100, 120, 9, 9, 9, 9, 7, 8)
)
