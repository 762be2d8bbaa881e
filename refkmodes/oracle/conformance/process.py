# TRANSITION
from refkmodes.oracle.conformance.connect.process import Process  # noqa: F401
