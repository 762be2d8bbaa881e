"""The example in spec/protocol.md is true."""

import json
import re

from refkmodes import Ties
from refkmodes.oracle.conformance.reference import Reference
from tests.examples import ROOT


def test_the_protocols_example_is_the_references_reply():
    protocol = (ROOT / "spec/protocol.md").read_text("utf-8")
    request, reply = map(json.loads, re.findall(r"^[→←] (.*)", protocol, re.MULTILINE))
    assert Reference(request).answer(Ties()).reply == reply
