"""Tells whether a run's searches are so quick that they should go to the workers in batches."""

_QUICK_SECONDS = 0.02
# Of the time that a search usually takes, how much is the last one's.
_RECENCY = 0.1


class Tempo:
    def __init__(self) -> None:
        self._usual_seconds = 2 * _QUICK_SECONDS

    @property
    def is_quick(self) -> bool:
        return self._usual_seconds < _QUICK_SECONDS

    def note(self, seconds: float) -> None:
        # Capped, so that one long search among many quick ones does not end the batches.
        self._usual_seconds += _RECENCY * (min(seconds, 2 * _QUICK_SECONDS) - self._usual_seconds)
