"""What Problem.steps() yields."""
from collections.abc import Iterator, Mapping

from ._arrays import unknown_name


class State(Mapping[str, float]):
    """The row of the trace that a run has just recorded. It keeps its numbers when the run goes on."""

    def __init__(self, row: Mapping[str, float]) -> None:
        self._row = dict(row)

    @property
    def t(self) -> float:
        """The time."""
        return self._row["t"]

    @property
    def step(self) -> int:
        """How many rows come before it."""
        return int(self._row["step"])

    @property
    def results(self) -> Mapping[str, float]:
        """The state itself, so that code can take either a state or a problem."""
        return self

    def __getitem__(self, name: str) -> float:
        if name not in self._row:
            raise unknown_name("column", name, self._row)
        return self._row[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._row)

    def __len__(self) -> int:
        return len(self._row)

    def __repr__(self) -> str:
        return f"State({self._row})"
