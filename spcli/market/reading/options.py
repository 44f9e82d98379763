"""What the user may say about files that can be read in two ways, and the limits on any file."""

from dataclasses import dataclass
from typing import Literal

from spcli.errors import UsageError

DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]

MOST_BYTES = 4_000_000_000  # of a text file, or of a workbook once unpacked
MOST_LINE_BYTES = 2_000_000
MOST_COLUMNS = 20_000
MOST_CELLS = 50_000_000  # in the rectangle that a worksheet spans
MOST_TITLE_ROWS = 100


@dataclass(frozen=True)
class ReadOptions:
    """Each applies only where a file leaves the matter open, so one folder may mix conventions."""

    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        try:
            "a".encode(self.encoding or "utf-8")
        except (LookupError, ValueError) as error:
            raise UsageError(
                f"--encoding: '{self.encoding}' is not known. Try cp1252, cp1250, gbk or cp932."
            ) from error


NO_OPTIONS = ReadOptions()
