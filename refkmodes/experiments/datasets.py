"""§5.1: the four sets from the UCI Machine Learning Repository, and the paper's figures for them.

The data and its class labels are the work of UCI's donors, and are not part of this project.
"""

import os
import sys
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from refkmodes.errors import InputError

MAX_BYTES = 2**20  # the largest of the four files has 373,704


@dataclass(frozen=True)
class DataSet:
    name: str
    address: str  # below UCI's machine-learning-databases/
    sha256: str
    class_column: int
    # Table 1: size, attributes and class distribution. Table 2: random, BFPH and NFPH.
    table1: tuple[int, int, tuple[int, ...]]
    table2: tuple[float, float, float]
    size: int  # of UCI's file, in bytes

    @property
    def file_name(self) -> str:
        return self.address.rpartition("/")[2]


@dataclass(frozen=True)
class Labelled:
    source: DataSet
    rows: list[list[str]]
    classes: list[str]

    @property
    def k(self) -> int:
        """§5.2: the number of clusters is the number of classes."""
        return len(set(self.classes))


DATA_SETS = (
    DataSet(
        "Voting",
        "voting-records/house-votes-84.data",
        "c87c14110a5ba91d4a1e313ec7392824458152bf071fa5f5452340488337936e",
        0,
        (435, 16, (168, 267)),
        (85.92, 85.27, 86.44),
        18_171,
    ),
    DataSet(
        "Mushroom",
        "mushroom/agaricus-lepiota.data",
        "e65d082030501a3ebcbcd7c9f7c71aa9d28fdfff463bf4cf4716a3fe13ac360e",
        0,
        (8124, 22, (3916, 4208)),
        (73.81, 77.64, 80.00),
        373_704,
    ),
    DataSet(
        "Soybean",
        "soybean/soybean-small.data",
        "f096d1675db0270071311c9f46813b204372370bd68252a5a417bdcff5879717",
        -1,
        (47, 35, (10, 10, 10, 17)),
        (81.94, 98.57, 100.00),
        3_431,
    ),
    DataSet(
        "Zoo",
        "zoo/zoo.data",
        "cddc71c26ab9bc82795b8f4ff114cade41885d92720c6af29ffb69bcf73f0315",
        -1,
        (101, 17, (4, 5, 8, 10, 13, 20, 41)),
        (82.92, 93.02, 92.08),
        4_126,
    ),
)


def cache_folder() -> Path:
    if base := os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(base, "refkmodes")
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "refkmodes"


def load(data_set: DataSet, folder: Path) -> Labelled:
    """Read UCI's own file, and no other: a changed copy would give other figures unnoticed."""
    path = folder / data_set.file_name
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES)
    except OSError as error:
        raise InputError(
            f"{path}: {error.strerror}. To fetch UCI's four files, run\n"
            "  python -m refkmodes reproduce --download\n"
            "or name the folder that holds them with --data DIR."
        ) from None
    check_digest(data_set, content, str(path))
    rows = [line.split(",") for line in content.decode("ascii").split()]
    classes = [row.pop(data_set.class_column) for row in rows]
    return Labelled(data_set, rows, classes)


def check_digest(data_set: DataSet, content: bytes, place: str) -> None:
    if (digest := sha256(content).hexdigest()) != data_set.sha256:
        raise InputError(
            f"{place} is not UCI's {data_set.file_name}: its SHA-256 is {digest}, "
            f"not {data_set.sha256}."
        )
