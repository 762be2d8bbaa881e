"""Plain names for the clauses of the spec on the labels, the modes and the cost of a clustering."""

EACH_ROW_IN_ONE_CLUSTER = "EQ2"
COST_IS_RIGHT = "EQ1"
ROWS_AT_NEAREST_MODES = "THM1"
MODES_HAVE_COMMONEST_VALUES = "THM2"
# `verify` reports this clause if the modes are integer codes while the data is text, say.
MODES_USE_VALUES_OF_THE_DATA = "ORDER"

THEOREMS = (ROWS_AT_NEAREST_MODES, MODES_HAVE_COMMONEST_VALUES)
ON_LABELS_MODES_OR_COST = (
    EACH_ROW_IN_ONE_CLUSTER,
    COST_IS_RIGHT,
    MODES_USE_VALUES_OF_THE_DATA,
    *THEOREMS,
)
