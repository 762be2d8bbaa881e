# TRANSITION: delete this module.
from typing import Any

from refkmodes.oracle.verification.distances import DistanceTable


class Ruler(DistanceTable):  # TRANSITION
    def __init__(self, data: Any) -> None:
        pairs = zip(data.domains, data.column_codes, strict=True)
        super().__init__([list(map(domain.__getitem__, codes)) for domain, codes in pairs])
