"""Names for variables and constraints, such as `open[Amol plant]`."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .arrays import Ints
from .errors import InputError, suggest

Label = tuple[str, ...]


def spell(family: str, label: Label) -> str:
    if not family:
        return ",".join(label)
    return f"{family}[{','.join(label)}]" if label else family


@dataclass(frozen=True, eq=False)
class Family:
    """The columns or rows that share a name, each with its label. In the nameless family, the label is the name."""

    name: str
    labels: tuple[Label, ...]
    positions: Ints

    def members(self) -> Iterator[tuple[str, int]]:
        for label, position in zip(self.labels, self.positions.tolist(), strict=True):
            yield spell(self.name, label), position


def families_of(names: Iterable[str]) -> tuple[Family, ...]:
    """Groups names such as `flow[a,b]` by their stem. Each is spelt again exactly as given."""
    members: dict[str, dict[int, Label]] = defaultdict(dict)
    for position, name in enumerate(names):
        stem, _, rest = name.partition("[")
        if stem and rest.endswith("]"):
            members[stem][position] = tuple(rest[:-1].split(","))
        else:
            members[""][position] = (name,)
    return tuple(Family(stem, tuple(by.values()), np.array(list(by), dtype=np.intp)) for stem, by in members.items())


def names_of(families: Sequence[Family]) -> list[str]:
    """In the order of the columns or rows."""
    by_position = {position: name for family in families for name, position in family.members()}
    return [by_position[position] for position in range(len(by_position))]


def name_at(families: Sequence[Family], position: int) -> str:
    family = next(family for family in families if position in family.positions)
    return spell(family.name, family.labels[int((family.positions == position).argmax())])


def find_variable(families: Sequence[Family], name: str) -> int:
    """The column of a name as a user types it: spaces around brackets and commas do not count."""
    stem = name.partition("[")[0].strip()
    related = [family for family in families if family.name.strip() in (stem, "")]
    members = [member for family in related for member in family.members()]
    found = [at for member, at in members if member == name] or [
        at for member, at in members if _squeeze(member) == _squeeze(name)
    ]
    if len(found) > 1:
        raise InputError(f"{len(found)} variables are named '{name}'. Give each its own name in the model.")
    if found:
        return found[0]
    if any(family.name for family in related):
        raise InputError(f"there is no variable '{name}'. {suggest(name, dict(members))}")
    stems = [family.name for family in families if family.name]
    raise InputError(f"there is no variable '{stem}'. {suggest(stem, [*stems, *dict(members)])}")


def _squeeze(name: str) -> str:
    return re.sub(r"\s*([\[\],])\s*", r"\1", name.strip())
