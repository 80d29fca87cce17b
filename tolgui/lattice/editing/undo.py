"""The steps that Undo and Redo walk through, within a memory budget."""

from dataclasses import dataclass, field

from tolgui.lattice.events import Paint, Walls, event_bytes
from tolgui.lattice.record import Record
from tolgui.lattice.state import State

BUDGET = 128 * 2**20  # bytes; the latest step is kept whatever its size
MOST = 500


@dataclass
class Gesture:
    """An edit within a run, stored as the differences that take it back, oldest first."""

    label: str
    mcs: int
    prepared: State | None  # `Run.prepared` and `Run.preparing` from before
    preparing: bool
    differences: list[Paint | Walls] = field(default_factory=list)

    @property
    def nbytes(self) -> int:
        return sum(map(event_bytes, self.differences))


@dataclass(frozen=True)
class Swap:
    """A whole run that another took the place of."""

    label: str
    record: Record

    @property
    def nbytes(self) -> int:
        return self.record.nbytes


Step = Gesture | Swap


class UndoStack:
    def __init__(self) -> None:
        self.done: list[Step] = []
        self.undone: list[Step] = []

    @property
    def nbytes(self) -> int:
        steps = self.done + self.undone
        shared = {
            id(s.prepared): s.prepared for s in steps if isinstance(s, Gesture) and s.prepared
        }
        return sum(one.nbytes for one in steps) + sum(one.nbytes for one in shared.values())

    def push(self, step: Step) -> None:
        self.done.append(step)
        self.undone.clear()
        while len(self.done) > 1 and (len(self.done) > MOST or self.nbytes > BUDGET):
            del self.done[0]
