"""Which columns of a user's table hold the positions, and which the values."""

from collections.abc import Sequence

from counterpoise.files.errors import FileError, FilePath
from counterpoise.files.tables import Column, read_table
from counterpoise.model.expressions import Array
from counterpoise.model.units import Dimension, dimension_name, display_unit


def read_columns(path: FilePath, dimensions: Sequence[Dimension]) -> list[Array]:
    """For each dimension, the one column whose unit measures it, in SI."""
    columns = read_table(path).columns

    def only(dimension: Dimension) -> Column:
        found = [column for column in columns if column.is_numeric and column.fits(dimension)]
        if len(found) > 1:
            names = " and ".join(f"'{column.heading}'" for column in found)
            raise FileError(f"{path}: {names} each hold {dimension_name(dimension)}; keep one of them")
        if not found:
            raise FileError(
                f"{path}: no column holds {dimension_name(dimension)}; "
                f"give the unit in its heading, as in '({display_unit(dimension)})'"
            )
        return found[0]

    return [only(dimension).numbers(dimension, required=True) for dimension in dimensions]
