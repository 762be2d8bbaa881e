"""Plain names for the clauses of the spec whose own names, such as THM1, say little."""

EACH_ROW_IN_ONE_CLUSTER = "EQ2"
COST_IS_RIGHT = "EQ1"
ROWS_AT_NEAREST_MODES = "THM1"
MODES_HAVE_COMMONEST_VALUES = "THM2"
# `verify` reports this clause if the modes are integer codes while the data is text, say.
MODES_USE_VALUES_OF_THE_DATA = "ORDER"
# The clause that defines the levels. It says that an exact reply equals the reference's.
EXACTNESS = "LEVELS"

THEOREMS = (ROWS_AT_NEAREST_MODES, MODES_HAVE_COMMONEST_VALUES)
ON_LABELS_MODES_OR_STOPPING = (*THEOREMS, "LOOP")
ON_TIES_IN_THE_LOOP = ("TIE-CLUSTER", "TIE-VALUE")
ON_LABELS_MODES_OR_COST = (
    EACH_ROW_IN_ONE_CLUSTER,
    COST_IS_RIGHT,
    MODES_USE_VALUES_OF_THE_DATA,
    *THEOREMS,
)
