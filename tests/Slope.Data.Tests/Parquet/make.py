"""Writes the Parquet files in this folder with pyarrow, Polars, DuckDB and pandas, and cells.json with what they were given.

Run it from this folder. The tests read the committed files, and need no Python.
"""

import datetime as dt
import json
import random
import uuid
from decimal import Decimal

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

ROWS = 23
GROUP_ROWS = 10
draw = random.Random(1)
arrays = {"y": pa.array([draw.gauss(0, 1) for _ in range(ROWS)])}
cells = {"y": arrays["y"].to_pylist()}


def add(name, kind, value, cell=float):
    """A column with a few nulls, and the number or the text that each value stands for."""
    values = [None if row and draw.random() < 0.15 else value() for row in range(ROWS)]
    arrays[name] = pa.array(values, kind)
    cells[name] = [None if value is None else cell(value) for value in values]


def among(*values):
    return lambda: draw.choice(values)


def moment():
    return dt.datetime(1965, 1, 1, 0, 0, 1) + dt.timedelta(minutes=draw.randrange(40_000_000))


def clock():
    return dt.time(draw.randrange(24), draw.randrange(60), draw.randrange(60))


def wait():
    return dt.timedelta(seconds=draw.randrange(1_000_000))


add("bool", pa.bool_(), among(True, False))
for bits in (8, 16, 32, 64):
    half = 2 ** (bits - 1)
    add(f"int{bits}", getattr(pa, f"int{bits}")(), among(-half, half - 1, -3, 0, 77))
    add(f"uint{bits}", getattr(pa, f"uint{bits}")(), among(2 * half - 1, half, 0, 77))
add("float16", pa.float16(), among(0.5, -1.25, 1024.0, 0.0078125))
add("float32", pa.float32(), among(0.1, -1.234, 3e-9, 16777216.0))
add("float64", pa.float64(), lambda: draw.gauss(0, 1) * 10 ** draw.randrange(-30, 30))
for digits in (7, 17, 30):
    add(f"decimal{digits}", pa.decimal128(digits, 3), lambda d=digits: Decimal(f"{draw.randrange(1 - 10**d, 10**d)}e-3"))
add("string", pa.string(), among("01", "02", "10", "NA", "Zürich", 'a,"b"'), str)
add("large_string", pa.large_string(), among("1", "1.0", "TRUE"), str)
add("dictionary", pa.dictionary(pa.int8(), pa.string()), among("low", "mid", "high"), str)
add("binary", pa.binary(), among(b"ab", b"cd"), bytes.decode)
add("uuid", pa.uuid(), among(uuid.UUID(int=1).bytes, uuid.UUID(int=2**127).bytes), lambda raw: str(uuid.UUID(bytes=raw)))
add("date", pa.date32(), lambda: moment().date(), str)
for unit in ("s", "ms", "us", "ns"):
    add(f"duration_{unit}", pa.duration(unit), wait, dt.timedelta.total_seconds)
    add(f"timestamp_{unit}", pa.timestamp(unit), moment, str)
    add(f"time_{unit}", pa.time32(unit) if unit in ("s", "ms") else pa.time64(unit), clock, str)
add("timestamp_utc", pa.timestamp("us", "UTC"), moment, str)
every = pa.table(arrays)
few = every.select(["y", "bool", "int32", "int64", "float32", "float64", "decimal17", "string"])


def by_arrow(name, table, **options):
    pages = {"row_group_size": GROUP_ROWS, "data_page_size": 1, "write_batch_size": 4, "write_statistics": False}
    pq.write_table(table, f"{name}.parquet", **pages, **options)


encodings = {
    "plain": dict.fromkeys(few.column_names, "PLAIN"),
    "delta": {
        "bool": "RLE",
        "int32": "DELTA_BINARY_PACKED",
        "int64": "DELTA_BINARY_PACKED",
        "decimal17": "DELTA_BYTE_ARRAY",
        "string": "DELTA_BYTE_ARRAY",
    },
    "split": dict.fromkeys(["int32", "int64", "float32", "float64", "decimal17"], "BYTE_STREAM_SPLIT")
    | {"string": "DELTA_LENGTH_BYTE_ARRAY"},
}
for page in (1, 2):
    version = {"data_page_version": f"{page}.0"}
    by_arrow(f"pyarrow-v{page}", every, store_decimal_as_integer=page == 2, **version)
    for name, encoding in encodings.items():
        by_arrow(f"pyarrow-v{page}-{name}", few, use_dictionary=False, column_encoding=encoding, **version)
    for codec in ("none", "gzip", "brotli", "lz4", "zstd"):
        by_arrow(f"pyarrow-v{page}-{codec}", few, compression=codec, **version)
by_arrow("pyarrow-int96", every.select(["y", "timestamp_us", "timestamp_ns"]), use_deprecated_int96_timestamps=True)
by_arrow("pyarrow-checksums", few, compression="none", use_dictionary=False, write_page_checksum=True)
nested = few.add_column(1, "list", pa.array([[1, 2]] * ROWS)).add_column(3, "struct", pa.array([{"a": 1, "b": 2}] * ROWS))
by_arrow("nested", nested)

pl.from_arrow(every.drop_columns(["uuid"])).write_parquet("polars.parquet", row_group_size=GROUP_ROWS, statistics=False)
pl.from_arrow(few).write_parquet("polars-lz4.parquet", compression="lz4", statistics=False)

# DuckDB has no half-precision floats.
for_duckdb = every.drop_columns(["float16"])
for page in (1, 2):
    duckdb.sql(f"COPY (FROM for_duckdb) TO 'duckdb-v{page}.parquet' (PARQUET_VERSION V{page})")

pd.DataFrame(
    {
        "y": [1.5, 2.5, 4.0, 3.0],
        "dose": pd.Categorical([10, 20, 10, 20]),
        "month": pd.period_range("2024-01", periods=4, freq="M"),
        "count": pd.array([3, None, 5, 1], dtype="Int64"),
    },
    index=pd.Index([7, 9, 12, 30], name="patient"),
).to_parquet("pandas.parquet")

with open("cells.json", "w", encoding="utf-8") as file:
    lines = [f"  {json.dumps(name)}: {json.dumps(column, ensure_ascii=False)}" for name, column in cells.items()]
    file.write("{\n" + ",\n".join(lines) + "\n}\n")
