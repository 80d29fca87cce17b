"""A plan and its store: matching the two, computing what is missing, and reading what is there."""

import contextlib
import itertools
import json
import time
from collections.abc import Callable, Iterator
from os import PathLike
from pathlib import Path
from typing import Any, Protocol, TypeVar

from tolgui.base.errors import Cancelled, InputError
from tolgui.base.folders import data_folder
from tolgui.base.progress import Progress, silent
from tolgui.experiments.jobs.cluster import ClusterPool
from tolgui.experiments.jobs.driver import Driver
from tolgui.experiments.jobs.job import Search, digest
from tolgui.experiments.jobs.pool import LocalPool, Pool
from tolgui.files.atomic import write_error
from tolgui.files.stores import format1
from tolgui.files.stores.lease import InUse, lease
from tolgui.files.stores.store import Store
from tolgui.model import parameters as p
from tolgui.model.model import Model, default_model

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)
WAITING = "Waiting for workers"
_WATCH_SECONDS = 1


class Study(Protocol[T_co]):
    """One pass through a plan."""

    def search(self) -> Search[Any]: ...

    def result(self) -> T_co:
        """What has been found so far. It never changes afterwards."""

    def status(self) -> tuple[float, float, str]:
        """For a progress bar. It is asked very often."""


class Stored(Protocol):
    """What names a store's contents. `Class(model=model, **to_json())` builds it again."""

    @property
    def kind(self) -> str: ...

    @property
    def method(self) -> str:
        """A version, raised whenever the same plan would give other results."""

    @property
    def model(self) -> Model: ...

    def to_json(self) -> dict[str, Any]: ...


class Plan(Stored, Protocol[T_co]):
    def begin(self) -> Study[T_co]: ...


P = TypeVar("P", bound=Stored)


def run_plan(
    plan: Plan[T],
    store: str | PathLike[str] | None = None,
    *,
    workers: int = 0,
    scheduler: str = "",
    threads: int = 1,
    progress: Progress = silent,
    watch: Callable[[T], None] | None = None,
) -> T:
    """Compute whatever the store lacks. `watch` is shown the result as it grows, or is stopped."""
    with (
        pool_for(workers, scheduler, threads) as pool,
        store_for(plan, store, progress) as opened,
    ):
        study, driver = plan.begin(), Driver(opened, pool)
        due, shown = time.monotonic() + _WATCH_SECONDS, -1

        def tick() -> None:
            nonlocal due, shown
            done, total, text = study.status()
            progress(done, total, WAITING if driver.idle else text)
            if watch and shown != driver.computed and time.monotonic() > due:
                watch(study.result())
                due, shown = time.monotonic() + _WATCH_SECONDS, driver.computed

        try:
            driver.run(study.search(), tick)
        except (Cancelled, KeyboardInterrupt):
            if watch:
                watch(study.result())
            raise
    return study.result()


def replay(
    path: str | PathLike[str], kind: Callable[..., Plan[T]], progress: Progress = silent
) -> tuple[Any, T, bool]:
    """The stored plan, what its stored jobs show, and whether that is all. Computes no job."""
    with Store(Path(path)) as store:
        plan = plan_in(store, kind)
        if store.header.get("method") != plan.method:
            raise InputError(f"{path} was computed by another version of tolgui")
        study, driver = plan.begin(), Driver(store, None)
        try:
            driver.run(study.search(), lambda: progress(*study.status()))
            return plan, study.result(), driver.finished
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise store.damaged() from error


@contextlib.contextmanager
def pool_for(workers: int, scheduler: str, threads: int) -> Iterator[Pool]:
    workers, threads = p.WORKERS.parse(workers), p.THREADS.parse(threads)
    pool = ClusterPool(scheduler, threads) if scheduler else LocalPool(workers, threads)
    with contextlib.closing(pool):
        yield pool


@contextlib.contextmanager
def store_for(
    plan: Stored, path: str | PathLike[str] | None, progress: Progress = silent
) -> Iterator[Store]:
    """Open or create this plan's store, as its only writer. Any other plan's is refused."""
    if path is None:
        with Store.in_memory() as store:
            yield store
        return
    header = {"kind": plan.kind, "method": plan.method, "model": plan.model.text}
    with (
        lease(Path(path), progress) as held,
        Store(Path(path), header | {"settings": plan.to_json()}, held) as store,
    ):
        _check_same(plan, store)
        store.upgrade()
        yield store


def _check_same(plan: Stored, store: Store) -> None:
    held, path = plan_in(store, type(plan)), store.path
    if held.model != plan.model:
        other = held.model.name if held.model.name != plan.model.name else "its file has changed"
        raise InputError(
            f"{path} holds a {plan.kind} of another model ({other}); choose another file"
        )
    there, here = (json.loads(json.dumps(one.to_json())) for one in (held, plan))
    for name in here | there:
        if there.get(name) != here.get(name):
            old, new = (str(one.get(name, "automatic"))[:60] for one in (there, here))
            raise InputError(
                f"{path} holds a {plan.kind} with other settings ({name.replace('_', '-')} {old}, "
                f"not {new}); repeat its settings or choose another file"
            )
    if store.header.get("method") != plan.method:
        raise InputError(
            f"{path} was computed by another version of tolgui and cannot be continued; "
            "choose another file"
        )


def plan_in(store: Store, kind: Callable[..., P]) -> P:
    wanted = getattr(kind, "kind", store.kind)
    if isinstance(wanted, str) and store.kind != wanted:
        raise InputError(f"{store.path} was made by `tolgui {store.kind}`, not `tolgui {wanted}`")
    try:
        return kind(model=Model.parse(store.header["model"]), **store.header["settings"])
    except (InputError, KeyError, TypeError, AttributeError) as error:
        raise store.damaged() from error


def stored_plan(path: str | PathLike[str], kind: Callable[..., P]) -> P:
    with Store(Path(path)) as store:
        return plan_in(store, kind)


def stored_kind(path: str | PathLike[str]) -> str:
    with Store(Path(path)) as store:
        return store.kind


def plan_digest(plan: Stored) -> str:
    """A short name that only this plan has."""
    return digest([plan.kind, plan.method, plan.model.text, plan.to_json()])[:12]


def own_store(plan: Stored, folder: str | Path) -> Path:
    """A place that only this plan uses. A relative `folder` is under the user's data folder."""
    path = data_folder() / folder / f"{plan.kind}-{plan_digest(plan)}.sqlite"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_error(path.parent, error) from error
    older = path.with_name(format1.own_name(plan.method, plan.to_json()))
    return older if plan.model == default_model() and older.is_file() else path


@contextlib.contextmanager
def spare_store(plan: Stored, folder: str | Path) -> Iterator[Path]:
    """`own_store`, held for this thread; or one beside it, while the same plan runs elsewhere."""
    first = own_store(plan, folder)
    with contextlib.ExitStack() as stack:
        for n in itertools.count(1):
            path = first.with_stem(f"{first.stem}-{n}") if n > 1 else first
            with contextlib.suppress(InUse):
                stack.enter_context(lease(path))
                break
        yield path
