"""The paper's four data sets from the UCI Machine Learning Repository, and its figures for them.

The data and its class labels are the work of UCI's donors, and are not part of this project.
"""

import os
import sys
from collections import Counter
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from refkmodes.errors import InputError

MAX_FILE_BYTES = 2**20  # reading stops here, since the largest of the files has 373,704


class Dimensions(NamedTuple):
    """What Table 1 of the paper says about a data set."""

    row_count: int
    column_count: int  # without the class
    class_sizes: tuple[int, ...]  # the number of rows in each class, smallest first


@dataclass(frozen=True)
class DataSet:
    """Where one data set's file is, how to recognise it, and what the paper reports for it."""

    name: str
    url_path: str  # below UCI's machine-learning-databases/
    sha256: str
    file_bytes: int
    class_column_index: int
    published_dimensions: Dimensions  # Table 1
    published_accuracies: dict[str, float]  # Table 2: in percent, for each seeding method

    @property
    def file_name(self) -> str:
        """The name of UCI's file, which a local copy has too."""
        return self.url_path.split("/")[-1]


@dataclass(frozen=True)
class LabelledData:
    """The contents of a data set's file: the rows to cluster, and the true class of each."""

    data_set: DataSet
    rows: list[list[str]]
    classes: list[str]

    @property
    def k(self) -> int:
        """The number of clusters, which the paper sets to the number of classes."""
        return len(set(self.classes))

    @property
    def dimensions(self) -> Dimensions:
        """The figures of Table 1, counted in the data."""
        class_sizes = sorted(Counter(self.classes).values())
        return Dimensions(len(self.rows), len(self.rows[0]), tuple(class_sizes))


DATA_SETS = (
    DataSet(
        name="Voting",
        url_path="voting-records/house-votes-84.data",
        sha256="c87c14110a5ba91d4a1e313ec7392824458152bf071fa5f5452340488337936e",
        file_bytes=18_171,
        class_column_index=0,
        published_dimensions=Dimensions(435, 16, class_sizes=(168, 267)),
        published_accuracies={"random": 85.92, "bfph": 85.27, "nfph": 86.44},
    ),
    DataSet(
        name="Mushroom",
        url_path="mushroom/agaricus-lepiota.data",
        sha256="e65d082030501a3ebcbcd7c9f7c71aa9d28fdfff463bf4cf4716a3fe13ac360e",
        file_bytes=373_704,
        class_column_index=0,
        published_dimensions=Dimensions(8124, 22, class_sizes=(3916, 4208)),
        published_accuracies={"random": 73.81, "bfph": 77.64, "nfph": 80.00},
    ),
    DataSet(
        name="Soybean",
        url_path="soybean/soybean-small.data",
        sha256="f096d1675db0270071311c9f46813b204372370bd68252a5a417bdcff5879717",
        file_bytes=3_431,
        class_column_index=-1,
        published_dimensions=Dimensions(47, 35, class_sizes=(10, 10, 10, 17)),
        published_accuracies={"random": 81.94, "bfph": 98.57, "nfph": 100.00},
    ),
    DataSet(
        name="Zoo",
        url_path="zoo/zoo.data",
        sha256="cddc71c26ab9bc82795b8f4ff114cade41885d92720c6af29ffb69bcf73f0315",
        file_bytes=4_126,
        class_column_index=-1,
        published_dimensions=Dimensions(101, 17, class_sizes=(4, 5, 8, 10, 13, 20, 41)),
        published_accuracies={"random": 82.92, "bfph": 93.02, "nfph": 92.08},
    ),
)


def find_cache_folder() -> Path:
    """Return the folder for downloaded files, by the convention of the operating system."""
    configured_folder = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    if configured_folder:
        return Path(configured_folder, "refkmodes")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches" / "refkmodes"
    return Path.home() / ".cache" / "refkmodes"


def load(data_set: DataSet, folder: Path) -> LabelledData:
    """Read the data set's file from `folder`, and separate each row's class from its values.

    Raises InputError if the file is missing or is not exactly UCI's, since a changed copy would
    give other figures without anyone noticing.
    """
    path = folder / data_set.file_name
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES)
    except OSError as error:
        raise InputError(
            f"{path}: {error.strerror}. To fetch UCI's four files, run\n"
            "  python -m refkmodes reproduce --download\n"
            "or name the folder that holds them with --data DIR."
        ) from None
    check_digest(data_set, content, origin=str(path))
    lines = content.decode("ascii").split()  # No line of UCI's four files contains a space.
    rows = [line.split(",") for line in lines]
    classes = [row.pop(data_set.class_column_index) for row in rows]
    return LabelledData(data_set, rows, classes)


def check_digest(data_set: DataSet, content: bytes, origin: str) -> None:
    """Raise InputError unless `content` is UCI's file. `origin` is the path or URL it came from."""
    digest = sha256(content).hexdigest()
    if digest != data_set.sha256:
        raise InputError(
            f"{origin} is not UCI's {data_set.file_name}: its SHA-256 is {digest}, "
            f"not {data_set.sha256}."
        )
