"""A case is one request for an implementation under test, with a name and a purpose.

Requests and replies are JSON objects, which spec/protocol.md describes.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

Message: TypeAlias = dict[str, Any]  # a request or a reply
INITS = ("nfph", "bfph", "given", "cao", "huang", "own")  # the starts that a request can name

# In plain code, the call and the loop around one distance take about as long as this many cells.
_OVERHEAD_OF_A_DISTANCE = 10


@dataclass(frozen=True)
class Case:
    """One request to send, and what it is for.

    Attributes:
        name: A unique name, as `conform --case` takes it.
        purpose: A sentence that says what the request tests.
        build_request: Returns the request. A large table takes a while, so it is built on demand.
        is_easy: Whether nearly any starting modes leave none of the k clusters empty, as the
            CLUSTERS clause needs.
        level: The least strict level, "valid", "paper" or "exact", at which the case is asked.
        has_invalid_input: Whether the request is wrong on purpose, and must get an error.
        min_cell_count: A lower bound on the request's rows × columns, known without building it.
            It lets a limit on size skip a large case at no cost.
    """

    name: str
    purpose: str
    build_request: Callable[[], Message]
    is_easy: bool = False
    level: str = "valid"
    has_invalid_input: bool = False
    min_cell_count: int = 0


class Shape(NamedTuple):
    """The size of a clustering problem."""

    row_count: int
    column_count: int
    k: int

    @classmethod
    def of_request(cls, request: Message) -> "Shape":
        """Return the size of a request, with 0 for whatever its operation does not have."""
        k = request.get("k", len(request.get("modes", ())))
        rows = request.get("rows")
        if rows:
            return cls(row_count=len(rows), column_count=len(rows[0]), k=k)
        return cls(row_count=len(request.get("labels", ())), column_count=0, k=k)

    @property
    def cell_count(self) -> int:
        return self.row_count * self.column_count

    @property
    def work(self) -> int:
        """Estimate the time that plain code needs to assign every row once, in cells compared."""
        distance_count = self.row_count * self.k
        return distance_count * (self.column_count + _OVERHEAD_OF_A_DISTANCE)


def compact_json(message: Message) -> str:
    """Return a request or a reply as one line of JSON, without spaces."""
    return json.dumps(message, separators=(",", ":"), check_circular=False)


def case_from_request(request: Any) -> Case:
    """Return the case for a `cluster` request that a user gives to `conform --replay`.

    An example is {"op": "cluster", "rows": [["a"], ["b"]], "k": 2, "init": "nfph"}. Raises
    ValueError if a key is missing, unknown or null, or if the cells have the wrong type. Other
    invalid input, such as a k of 1.5, is accepted, since the implementation's errors are tested.
    """
    if not isinstance(request, dict) or request.get("op") != "cluster":
        raise ValueError('It must be an object with "op": "cluster".')
    init = request.get("init")  # how the first modes are chosen
    if init not in INITS or request.keys() != _list_request_keys(init):
        raise ValueError('It needs "rows", "k" and "init", with "first" or "modes" to match.')
    if None in request.values():
        raise ValueError("Its values must not be null.")
    if not _are_tables_of_one_type([request["rows"], request.get("modes", [])]):
        raise ValueError("Rows and modes must be lists of strings, or of whole numbers.")
    return Case("replay", purpose="", build_request=lambda: request)


def _list_request_keys(init: str) -> set[str]:
    """Return the keys of a `cluster` request whose first modes are chosen by the method `init`."""
    keys = {"op", "rows", "k", "init"}
    if init == "bfph":  # This seeding is told the index of its first row.
        return keys | {"first"}
    if init == "given":  # The request holds the starting modes.
        return keys | {"modes"}
    return keys


def _are_tables_of_one_type(tables: list[Any]) -> bool:
    """Return whether each table is a list of lists, and all cells are text or all are integers."""
    cell_types: set[type] = set()
    for table in tables:
        if not isinstance(table, list) or not all(isinstance(row, list) for row in table):
            return False
        for row in table:
            cell_types.update(map(type, row))
    return cell_types <= {str} or cell_types <= {int}
