"""A bitmap index, which rules out most rows of a long table of points before they are compared."""

import numpy as np

from ..core.arrays import Floats, Ints

# With more, fewer rows pass in vain, and each row takes longer to enter.
_LEVELS = 32
# Of the rows: to place the levels, and to enter at once.
_SAMPLE, _AT_ONCE = 500, 4096
_BYTE, _WORD = 8, 64


class Sieve:
    """Has a bit for each objective, level and row, which says that the row reaches that level. NaN reaches none.

    The levels divide the first `rows` evenly, between one that every number reaches and one that none does.
    """

    def __init__(self, rows: Floats, most_rows: int) -> None:
        sample = np.sort(rows[:: len(rows) // _SAMPLE + 1], axis=0)
        self._levels = np.full((rows.shape[1], _LEVELS + 1), np.nan)
        self._levels[:, 0] = -np.inf
        self._levels[:, 1:-1] = sample[np.arange(1, _LEVELS) * len(sample) // _LEVELS].T
        self._words = np.zeros((*self._levels.shape, most_rows // _WORD + 1), dtype=np.uint64)
        self._entered = 0

    def enter(self, rows: Floats) -> None:
        """All rows so far. Only those beyond the last call's are new."""
        while self._entered < len(rows):
            byte = self._entered // _BYTE
            some = rows[byte * _BYTE :][:_AT_ONCE]
            bits = np.packbits(some.T[:, None] >= self._levels[:, :, None], axis=2)
            self._words.view(np.uint8)[:, :, byte : byte + bits.shape[2]] = bits
            self._entered = byte * _BYTE + len(some)

    def passing(self, points: Floats, above: bool) -> tuple[Ints, Ints]:
        """The positions of points and of rows, in pairs.

        Among them is each pair whose row is at least its point in every objective or, if not `above`, at most.
        """
        unreached = (points.T[:, :, None] >= self._levels[:, None]).argmin(axis=2)
        objectives = np.arange(len(unreached))[:, None]
        if above:
            words = np.bitwise_and.reduce(self._words[objectives, unreached - 1])
        else:
            words = self._words[0, 0] & ~np.bitwise_or.reduce(self._words[objectives, unreached])
        # Most words are empty, so only the others are unpacked.
        used = (words.ravel() != 0).nonzero()[0]
        among_used, bit = np.divmod(np.unpackbits(words.take(used).view(np.uint8)).view(bool).nonzero()[0], _WORD)
        at, word = np.divmod(used[among_used], words.shape[1])
        return at, word * _WORD + bit
