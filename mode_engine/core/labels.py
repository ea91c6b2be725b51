"""Names for variables and constraints, such as `open[Amol plant]`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .arrays import Ints
from .errors import InputError, suggest

Label = tuple[str, ...]


def spell(family: str, label: Label) -> str:
    return f"{family}[{','.join(label)}]" if label else family


@dataclass(frozen=True, eq=False)
class Family:
    """The columns or rows that share a name, each with its label."""

    name: str
    labels: tuple[Label, ...]
    positions: Ints

    def members(self) -> Iterator[tuple[str, int]]:
        for label, position in zip(self.labels, self.positions.tolist(), strict=True):
            yield spell(self.name, label), position


def name_at(families: Sequence[Family], position: int) -> str:
    family = next(family for family in families if position in family.positions)
    return spell(family.name, family.labels[int((family.positions == position).argmax())])


def find_variable(families: Sequence[Family], name: str) -> int:
    """The column of a name as a user types it: spaces around brackets and commas do not count."""
    stem = name.partition("[")[0].strip()
    members = {name: at for family in families if family.name == stem for name, at in family.members()}
    if not members:
        raise InputError(f"there is no variable '{stem}'. {suggest(stem, (f.name for f in families))}")
    if name in members:
        return members[name]
    for member, position in members.items():
        if _squeeze(member) == _squeeze(name):
            return position
    raise InputError(f"there is no variable '{name}'. {suggest(name, members)}")


def _squeeze(name: str) -> str:
    return re.sub(r"\s*([\[\],])\s*", r"\1", name.strip())
