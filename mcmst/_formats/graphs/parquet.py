"""Reads a Parquet file with a row per edge."""

import json
import re
from typing import Any

from mcmst._base.errors import InputError
from mcmst._base.optional import import_optional
from mcmst._formats import objects
from mcmst._formats.directions import Rows
from mcmst._formats.limits import MOST_BYTES, MOST_COLUMNS, too_large
from mcmst._formats.options import Content
from mcmst._formats.tables.column_names import end_columns
from mcmst._formats.tables.grid import check_size

#: With the first byte of the first page's header, since a label such as PAR1 may start a text.
PARQUET_MARK = b"PAR1\x15"
_UNNAMED_LEVEL = re.compile(r"__index_level_[0-9]+__")


def matches(content: Content) -> bool:
    """Whether the mark comes first."""
    return content.binary.startswith(PARQUET_MARK)


def read(content: Content) -> Rows:
    """Find the columns as in a data frame."""
    arrow, parquet = (import_optional(module, "parquet") for module in ("pyarrow", "pyarrow.parquet"))
    options = content.options
    try:
        file = parquet.ParquetFile(arrow.BufferReader(content.binary))
        _check_limits(file.metadata)
        table = file.read(use_threads=False)
        table.validate(full=True)
        table = _with_index_first(table)
        return objects.frames.read_rows(
            table, options.source, options.target, options.objectives or [], content.remarks
        )
    except (InputError, MemoryError):
        raise
    except (arrow.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InputError(f"the Parquet file is damaged or cut off ({' '.join(str(error).split())})") from None


def _check_limits(metadata: Any) -> None:
    if metadata.num_columns > MOST_COLUMNS:
        raise InputError(f"the table has more than the limit of {MOST_COLUMNS:,} columns")
    groups = [metadata.row_group(at) for at in range(metadata.num_row_groups)]
    check_size(max(metadata.num_rows, sum(group.num_rows for group in groups)) * metadata.num_columns)
    if sum(group.total_byte_size for group in groups) > MOST_BYTES:
        raise too_large(MOST_BYTES)


def _with_index_first(table: Any) -> Any:
    """pandas stores an index as the last columns. Levels without names may be the ends, but are no weights."""
    names = table.column_names
    try:
        index = [name for name in json.loads(table.schema.metadata[b"pandas"])["index_columns"] if name in names]
    except (LookupError, TypeError, ValueError):
        return table
    kept = {name: name for name in index if not _UNNAMED_LEVEL.fullmatch(name)}
    if len(index) > 1 and not kept and not end_columns(names):
        kept = {index[0]: "source", index[1]: "target"}
    kept |= {name: name for name in names if name not in index}
    return table.select(list(kept)).rename_columns(list(kept.values()))
