# TRANSITION
from refkmodes.oracle.conformance.ask import make_questions as questions  # noqa: F401
