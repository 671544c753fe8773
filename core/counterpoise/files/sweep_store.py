"""One sweep's group in a project file. The manual's page on files gives the layout."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar
from urllib.parse import unquote

import numpy as np

from counterpoise.files import hdf5
from counterpoise.files.design_text import from_toml, to_toml
from counterpoise.files.hdf5 import Node
from counterpoise.files.sweep_result import SweepArrays, SweepResult
from counterpoise.model import limits
from counterpoise.model.errors import DesignError, nearest
from counterpoise.model.expressions import Array
from counterpoise.model.settings import setting_path
from counterpoise.model.units import si_unit

T = TypeVar("T")
_FAMILIES = ("axes", "metrics", "parameters")
_CHUNK_VALUES = 65_536


def link_name(name: str) -> str:
    """A slash would start a new group."""
    return name.replace("%", "%25").replace("/", "%2F")


def open_sweep(sweeps: Node, link: str, path: Path) -> SweepResult:
    """Check a group's structure, and leave its arrays in the file."""
    group, name = hdf5.subgroup(sweeps, link), unquote(link)
    design = from_toml(hdf5.read_text(group, "design"))
    finished, key = hdf5.attribute(group, "finished"), hdf5.attribute(group, "key")
    if name not in design.sweeps or not isinstance(finished, int) or not isinstance(key, str):
        raise DesignError("its description is incomplete")
    result: SweepResult = SweepResult(name, design, finished, key, [path], lambda: _from_a_place(result, _read))
    _datasets(group, result)
    return result


def _datasets(group: Node, result: SweepResult) -> dict[str, dict[str, Node]]:
    """The datasets of each family, once they are known to fit the sweep."""
    design, found = result.design, {}
    shapes: dict[str, tuple[int, ...]] = {
        name: (steps,) for name, (_, _, steps) in design.sweeps[result.name].vary.items()
    }
    for family in _FAMILIES:
        holder = hdf5.subgroup(group, family)
        if family != "axes":
            limits.within(len(holder) * result.size, limits.SWEEP_VALUES, "stored values")
            shapes = dict.fromkeys(map(unquote, holder), result.shape)
        found[family] = {name: _shaped(holder, link_name(name), "f", shape) for name, shape in shapes.items()}
    for metric in found["metrics"]:
        if (held := metric.rpartition(".")[0]) not in design.inputs:
            raise DesignError(f"there is no input '{held}'{nearest(held, design.inputs)}")
    for setting in found["parameters"]:
        setting_path(design, setting)
    reasons = hdf5.dataset(group, "reasons", "S")
    if reasons.ndim != 1:
        raise DesignError("'reasons' is not a list")
    return found | {"": {"status": _shaped(group, "status", "u", result.shape), "reasons": reasons}}


def _shaped(group: Node, link: str, kinds: str, shape: tuple[int, ...]) -> Node:
    found = hdf5.dataset(group, link, kinds)
    if found.shape != shape:
        raise DesignError(f"'{link}' has the shape {found.shape}, not {shape}")
    return found


def _from_a_place(result: SweepResult, use: Callable[[dict[str, dict[str, Node]]], T]) -> T:
    """Open the file anew each time, so that it is never held. The key shows whether it still has this result."""
    cause = "the file that held them has been moved or replaced"
    for place in reversed(result.places):
        try:
            with hdf5.reading(place) as file, hdf5.damage_reported():
                sweeps, link = hdf5.subgroup(file, "sweeps"), link_name(result.name)
                if link in list(sweeps) and hdf5.attribute(group := hdf5.subgroup(sweeps, link), "key") == result.key:
                    return use(_datasets(group, result))
        except DesignError as error:
            cause = f"{place.name}: {error}"
        except OSError:
            continue
    raise DesignError(f"the results of the sweep '{result.name}' cannot be read: {cause}; run the sweep again")


def _read(datasets: dict[str, dict[str, Node]]) -> SweepArrays:
    def arrays(family: str) -> dict[str, Array]:
        return {name: np.asarray(found[()], float) for name, found in datasets[family].items()}

    status = datasets[""]["status"][()]
    reasons = tuple(reason.decode(errors="replace") for reason in datasets[""]["reasons"][()])
    if status.max() >= len(reasons):
        raise DesignError("a point's status has no reason")
    return SweepArrays(arrays("axes"), arrays("metrics"), arrays("parameters"), status.astype(np.uint16), reasons)


def write_sweep(sweeps: Node, result: SweepResult) -> None:
    """Raises a `DesignError`, and leaves nothing behind, if the result can no longer be read."""
    link = link_name(result.name)

    def fresh_group() -> Node:
        sweeps.pop(link, None)
        group = sweeps.create_group(link)
        for family in _FAMILIES:
            group.create_group(family, track_order=True)
        return group

    def copy(datasets: dict[str, dict[str, Node]]) -> Node:
        """Still compressed, which makes saving a large result quick."""
        group = fresh_group()
        for family, members in datasets.items():
            for name, found in members.items():
                group.copy(found, f"{family}/{link_name(name)}".lstrip("/"), without_attrs=True)
        return group

    group = None
    with suppress(DesignError):
        group = _from_a_place(result, copy)
    if group is None:
        sweeps.pop(link, None)
        arrays = result.arrays
        _compress(group := fresh_group(), arrays)
    hdf5.write_text(group, "design", to_toml(result.design))
    group.attrs["key"], group.attrs["finished"] = hdf5.fixed_text(result.key), result.finished
    _label(group, result)


def _chunks(shape: Iterable[int]) -> tuple[int, ...]:
    room, chunks = _CHUNK_VALUES, []
    for steps in reversed(list(shape)):
        chunks.append(min(steps, room))
        room = max(1, room // chunks[-1])
    return tuple(reversed(chunks))


def _compress(group: Node, arrays: SweepArrays) -> None:
    contents = {"status": arrays.status, "reasons": hdf5.fixed_text(list(arrays.reasons))}
    for family in _FAMILIES:
        contents |= {f"{family}/{link_name(name)}": values for name, values in getattr(arrays, family).items()}
    packing = {"compression": "gzip", "compression_opts": 1, "shuffle": True, "fletcher32": True}
    for path, values in contents.items():
        group.create_dataset(path, data=values, chunks=_chunks(values.shape), **packing)


def _label(group: Node, result: SweepResult) -> None:
    scales = {name: group["axes"][link_name(name)] for name in result.design.sweeps[result.name].vary}
    for name, scale in scales.items():
        scale.make_scale(name)
    for family in _FAMILIES:
        dimension_of = result.metric_dimension if family == "metrics" else result.setting_dimension
        for link, found in group[family].items():
            found.attrs["units"] = si_unit(dimension_of(unquote(link)))
    for found in (group["status"], *group["metrics"].values(), *group["parameters"].values()):
        for dimension, (name, scale) in zip(found.dims, scales.items(), strict=True):
            dimension.label = name
            dimension.attach_scale(scale)
