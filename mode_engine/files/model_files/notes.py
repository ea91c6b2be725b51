"""What `export` keeps in comment lines, because the formats have no place for it, and how it spells names.

Other tools skip the comments and read an equivalent model.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from urllib.parse import quote, unquote

from ...core.problem import Objective
from ...modeling.plain import PlainModel
from .source import LineError, quoted

_MARK = "mode-engine:"
_NOTE = re.compile(rf"^[*\\] {_MARK}(.*)", re.MULTILINE)
_ESCAPED = "names are escaped"
_TO_FILE, _FROM_FILE = str.maketrans("[]", "()"), str.maketrans("()", "[]")
# An LP reader could take these for a number or a keyword.
_MISLEADING = re.compile(
    r"[\d.,]|e\d|inf|nan|(e|min|max|minimi[sz]e|maximi[sz]e|minimum|maximum|st|s\.t\.|st\.|subject|such|bounds?|free"
    r"|gen|generals?|integers?|bin|binary|binaries|semis?|sos|pwlobj|lazy|user|end|endata|name|rows|columns|rhs|ranges"
    r"|objsense|objname)$",
    re.IGNORECASE,
)


def escape(name: str) -> str:
    """`open[Amol plant]` becomes `open(Amol%20plant)`, which both formats allow."""
    escaped = quote(name, safe="[],#@").translate(_TO_FILE).replace("-", "%2D")
    return f"%{ord(escaped[0]):02X}{escaped[1:]}" if _MISLEADING.match(escaped) else escaped


def distinct(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """Escaped, with a number after each name that is empty or was used before."""
    used, result = {"", *taken}, []
    for position, name in enumerate(map(escape, names), start=1):
        while name in used:
            name += f"_{position}"
        used.add(name)
        result.append(name)
    return result


def note_lines(comment: str, objectives: Sequence[Objective], negated: Sequence[Objective] = ()) -> Iterator[str]:
    yield f"{comment} {_MARK} {_ESCAPED}"
    for objective in objectives:
        if objective in negated:
            yield f"{comment} {_MARK} negated {escape(objective.name)}"
        if objective.unit:
            yield f"{comment} {_MARK} unit {escape(objective.name)} {quote(objective.unit)}"


def undo_notes(text: str, model: PlainModel) -> None:
    objectives, escaped = {objective.name: objective for objective in model.objectives}, False
    for note in _NOTE.finditer(text):
        match note[1].split():
            case words if words == _ESCAPED.split():
                escaped = True
            case ["unit", name, unit] if name in objectives:
                objectives[name].unit = unquote(unit)
            case ["negated", name] if name in objectives:
                objective = objectives[name]
                objective.sense = "min" if objective.sense == "max" else "max"
                objective.terms = {column: -factor for column, factor in objective.terms.items()}
                objective.constant = 0.0 - objective.constant
            case _:
                raise LineError(
                    text.count("\n", 0, note.start()) + 1,
                    f"the note {quoted(note[1].strip())} fits no objective of this file. Mend or remove the line.",
                )
    if escaped:
        model.column_names = [_unescape(name) for name in model.column_names]
        model.row_names = [_unescape(name) for name in model.row_names]
        for objective in model.objectives:
            objective.name = _unescape(objective.name)


def _unescape(name: str) -> str:
    return unquote(name.translate(_FROM_FILE))
