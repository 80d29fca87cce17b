"""Reading a sweep's store, finished or not."""

import math
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from tolgui.experiments.jobs.study import plan_in
from tolgui.experiments.sweep.grid import along_boundaries
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.points import plain
from tolgui.experiments.sweep.rows import PointRow, RunRow
from tolgui.experiments.sweep.verdict import region
from tolgui.files.stores.store import Store
from tolgui.model import parameters as p

Row = TypeVar("Row", RunRow, PointRow)


def checked(store: Store, kind: type[Row], sweep: Sweep, stored: Any) -> Row:
    try:
        return kind.from_json(sweep.model, stored)
    except (LookupError, TypeError, ValueError, OverflowError) as error:
        raise store.damaged() from error


def checked_points(store: Store, sweep: Sweep, layer: int | None = None) -> Iterator[PointRow]:
    """The finished points of one layer, or of all."""
    first, stop = (0, sweep.layers) if layer is None else (layer, layer + 1)
    for number, stored in store.findings(sweep.number(first, 0, 0), sweep.number(stop, 0, 0)):
        yield checked(store, PointRow, sweep, stored | {"point": number})


def add_views(store: Store, sweep: Sweep) -> None:
    store.add_view("sweep", "plan", ())
    store.add_view("runs", "jobs", RunRow.columns(sweep.model))
    store.add_view("points", "findings", PointRow.columns(sweep.model))


def points_to_refine(store: Store, sweep: Sweep, layer: int, strides: Iterable[int]) -> list[int]:
    """Those that the phase boundaries of a layer still lack, in cells of these sides."""
    first, codes = sweep.number(layer, 0, 0), dict[str, int]()
    regions = np.full(math.prod(sweep.shape), -1, np.int16)
    for row in checked_points(store, sweep, layer):
        code = codes.setdefault(region(sweep.model, row), len(codes))
        regions[row.point - first] = -2 if row.status == "failed" or row.mutating else code
    places = (along_boundaries(regions.reshape(sweep.shape), stride) for stride in strides)
    return [sweep.number(layer, *place) for place in sorted(set().union(*places))]


def shortfall(store: Store, sweep: Sweep) -> str:
    """Why the store is not the whole sweep, as a sentence; "" if it is."""
    counts = store.statuses()
    if (done := sum(counts.values())) < sweep.grid_points:
        return f"Unfinished: {done:,} of {sweep.grid_points:,} points are computed."
    strides = [2 << level for level in range(sweep.refine)]
    layers = range(sweep.layers if strides else 0)
    if any(points_to_refine(store, sweep, layer, strides) for layer in layers):
        return "Unfinished: the boundaries are not fully refined."
    if failed := counts.get("failed"):
        return f"Unfinished: runs failed at {failed:,} of {done:,} points."
    return ""


def stored_shortfall(path: str | PathLike[str]) -> str:
    with Store(Path(path)) as store:
        return shortfall(store, plan_in(store, Sweep))


def column_name(sweep: Sweep, parameter: str) -> str:
    """A parameter that is named like a result does not replace it."""
    taken = parameter in (*PointRow.columns(sweep.model), "fractions", "warning", "series")
    return f"parameter_{parameter}" if taken else parameter


def table_rows(sweep: Sweep, rows: Iterable[PointRow]) -> Iterator[dict[str, Any]]:
    """The model's main parameters, the results, and then all else that made the point."""
    model, last = sweep.model, [one.name for one in p.VARIATIONS if one.name in sweep.values]
    columns = {name: column_name(sweep, name) for name in sweep.parameters}
    for row in rows:
        values, found = plain(model, sweep.point(row.point)), row.to_json()
        del found["point"], found["parameters"]
        yield (
            {columns[name]: values[name] for name in model.definition.caption}
            | found
            | {"population": sweep.population}
            | {columns[name]: value for name, value in values.items() if name not in last}
            | {name: values[name] for name in last}
            | {"model": model.key or model.name}
        )


def read_sweep(store: str | PathLike[str]) -> Iterator[dict[str, Any]]:
    """A row for each finished point, as in the CSV export."""
    with Store(Path(store)) as opened:
        sweep = plan_in(opened, Sweep)
        yield from table_rows(sweep, checked_points(opened, sweep))
