"""Stored states from which any earlier step can be replayed, within a memory budget."""

from tolgui.lattice.state import State

BUDGET = 192 * 2**20  # bytes
MOST = 512
_FIRST_INTERVAL = 128  # MCS; a keyframe costs about as much as three steps


class Keyframes:
    """Evenly spaced. When they outgrow the budget the spacing doubles."""

    def __init__(self) -> None:
        self.interval = _FIRST_INTERVAL
        self._states: dict[int, State] = {}

    @property
    def nbytes(self) -> int:
        return sum(state.nbytes for state in self._states.values())

    def wants(self, mcs: int) -> bool:
        return mcs % self.interval == 0 and mcs not in self._states

    def add(self, state: State) -> None:
        self._states[state.mcs] = state
        while len(self._states) > MOST or self.nbytes > BUDGET:
            self.interval *= 2
            self._states = {t: kept for t, kept in self._states.items() if t % self.interval == 0}

    def drop_after(self, mcs: int) -> None:
        self._states = {t: state for t, state in self._states.items() if t <= mcs}

    def until(self, mcs: int) -> list[State]:
        return [state for t, state in self._states.items() if t <= mcs]
