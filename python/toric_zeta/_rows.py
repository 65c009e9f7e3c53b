"""The result rows of a sweep, and their pandas table."""

from collections.abc import Generator, Iterable
from typing import Any

Row = dict[str, Any]

# The fields that hold integers as decimal strings, at any depth.
_INTEGERS = {
    "conductor",
    "conductor_norm",
    "jacobian_order",
    "known_part",
    "l_polynomial",
    "norm",
    "point_counts",
    "trace",
    "unfactored",
}
# Those that serve only to resume a file.
_BOOKKEEPING = {"version", "index", "input_hash", "task", "columns"}


def _with_integers(value: Any, is_integer: bool) -> Any:
    if isinstance(value, dict):
        return {key: _with_integers(entry, key in _INTEGERS) for key, entry in value.items()}
    if isinstance(value, list):
        return [_with_integers(entry, is_integer) for entry in value]
    return int(value) if is_integer and value is not None else value


def _column(pandas: Any, cells: list[Any], index: Any) -> Any:
    """A column in which no integer becomes a float, however long it is and whatever is missing."""
    present = [cell for cell in cells if cell is not None]
    dtype: Any = object
    if present and all(type(cell) is int and -(2**63) <= cell < 2**63 for cell in present):
        dtype = "Int64"
    elif present and all(type(cell) is float for cell in present):
        dtype = float
    return pandas.Series(cells, index=index, dtype=dtype)


def to_pandas(rows: Iterable[Row]) -> Any:
    """A pandas table of result rows, from `sweep` or from a file of `batch`, with their `index` as its own.

    Integers are exact. The input's other columns come after the label, and one whose name the results have
    too gets `input_` before it.
    """
    import pandas

    found = list(rows)
    ours = dict.fromkeys(key for row in found for key in row if key not in _BOOKKEEPING)
    columns = {"label": [row.get("label") for row in found]} if "label" in ours else {}
    headings = dict.fromkeys(heading for row in found for heading in row.get("columns", ()))
    for heading in headings:
        name = heading
        while name in ours or name in columns or (name != heading and name in headings):
            name = f"input_{name}"
        columns[name] = [row.get("columns", {}).get(heading) for row in found]
    for key in ours:
        columns.setdefault(key, [_with_integers(row.get(key), key in _INTEGERS) for row in found])
    index = pandas.Index([row["index"] for row in found], name="index")
    return pandas.DataFrame(
        {name: _column(pandas, cells, index) for name, cells in columns.items()}, index=index
    )


class Rows(Generator[Row, None, None]):
    """What `sweep` returns: a generator of result rows."""

    def __init__(self, rows: Generator[Row, None, None]) -> None:
        self._rows = rows

    def send(self, value: None) -> Row:
        return self._rows.send(value)

    def throw(self, *exception: Any) -> Row:
        return self._rows.throw(*exception)

    def to_pandas(self) -> Any:
        """The rows that are left, as `to_pandas` gives them."""
        return to_pandas(self)
