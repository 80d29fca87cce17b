"""A sweep's store as a whole: matching it to its plan, and reading it."""

import contextlib
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from tolgui.base.errors import InputError
from tolgui.base.folders import data_folder
from tolgui.experiments.sweep.plan import METHOD_VERSION, Sweep, plain
from tolgui.files.atomic import write_error
from tolgui.files.store import PointRow, Store
from tolgui.model.strategies import LETTERS

_FIRST = ("r", "gamma", "threshold")


def store_for(sweep: Sweep, path: Path) -> Store:
    """Open or create the store of this sweep. A store of any other sweep is refused."""
    wanted = sweep.to_json()
    with contextlib.ExitStack() as cleanup:
        store = cleanup.enter_context(Store(path, {"method": METHOD_VERSION, "settings": wanted}))
        held = sweep_in(store).to_json()
        for name in wanted | held:
            if held.get(name) != wanted.get(name):
                there, here = (str(one.get(name, "automatic"))[:60] for one in (held, wanted))
                raise InputError(
                    f"{path} holds a sweep with other settings ({name.replace('_', '-')} {there}, "
                    f"not {here}); repeat its settings or choose another file"
                )
        if store.header.get("method") != METHOD_VERSION:
            raise InputError(
                f"{path} was computed by another version of tolgui and cannot be continued; "
                "choose another file"
            )
        cleanup.pop_all()
    return store


def sweep_in(store: Store) -> Sweep:
    try:
        return Sweep(**store.header["settings"])
    except (InputError, KeyError, TypeError) as error:
        raise store.damaged() from error


def stored_sweep(path: Path) -> Sweep:
    with Store(path) as store:
        return sweep_in(store)


def own_store(sweep: Sweep, folder: str | Path) -> Path:
    """A place that only this sweep uses. A relative `folder` is under the user's data folder."""
    path = data_folder() / folder / f"{sweep.population}-{sweep.digest()}.sqlite"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_error(path.parent, error) from error
    return path


def checked_points(store: Store, sweep: Sweep, layer: int | None = None) -> Iterator[PointRow]:
    """The finished points of one layer, or of all."""
    first, stop = (0, sweep.layers) if layer is None else (layer, layer + 1)
    for row in store.points(sweep.number(first, 0, 0), sweep.number(stop, 0, 0)):
        measured = None not in (row.C, row.D, row.L, row.M, row.payoff) and row.phase
        if not set(row.phase) <= set(LETTERS) or not (measured or row.status == "failed"):
            raise store.damaged()
        yield row


def table_row(sweep: Sweep, row: PointRow) -> dict[str, Any]:
    values = plain(sweep.point(row.point))
    found = {name: value for name, value in row._asdict().items() if name in row._fields[2:]}
    return (
        {name: values[name] for name in _FIRST} | found | {"population": sweep.population} | values
    )


def read_sweep(store: str | PathLike[str]) -> Iterator[dict[str, Any]]:
    """A row for each finished point, as in the CSV export."""
    with Store(Path(store)) as opened:
        sweep = sweep_in(opened)
        for row in checked_points(opened, sweep):
            yield table_row(sweep, row)
