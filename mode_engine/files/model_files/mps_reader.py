"""Reads MPS, free or fixed. Every N row is an objective, which makes it MOP."""

import math
import re
from collections.abc import Callable

from ...core.errors import InputError, suggest
from ...core.problem import Sense
from ...modeling.plain import PlainModel, PlainObjective, as_bound, as_coefficient
from .mps_bounds import Bounds
from .source import LineError, is_number, numbered_lines, quoted, to_number, unsupported

_UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets, or SOS"),
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise linear objectives",
}
_WITH_A_VALUE = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION")
_FIXED_LINE = re.compile(r" (.{2}) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})")
_FIXED_WIDTH = 61
_GUROBI_ATTRIBUTES = 4


def read_mps(text: str) -> PlainModel:
    """Free format reads fixed files too, unless a name holds a space. If both fail, the later fault is the real one."""
    try:
        return _Reader().read(text, str.split)
    except LineError as free:
        try:
            return _Reader().read(text, _fixed_fields)
        except LineError as fixed:
            raise max(free, fixed, key=lambda error: error.line) from None


def _fixed_fields(line: str) -> list[str]:
    if len(words := line.split()) == 1 or "'MARKER'" in words:
        return words
    if not (fields := _FIXED_LINE.fullmatch(line.rstrip().ljust(_FIXED_WIDTH))):
        raise InputError("the line does not keep to the columns of fixed MPS, as those before do. Align its fields.")
    return [field.strip() for field in fields.groups() if field.strip()]


class _Reader:
    def __init__(self) -> None:
        self._model = PlainModel()
        self._sense: Sense = "min"
        self._objectives: dict[str, PlainObjective] = {}
        self._flipped: set[str] = set()
        self._rows: dict[str, tuple[int, str]] = {}
        self._columns: dict[str, int] = {}
        self._entries: set[tuple[int, str]] = set()
        self._values: dict[str, dict[str, float]] = {"RHS": {}, "RANGES": {}}
        self._set_names: dict[str, str] = {}
        self._in_markers = False
        self._bounds = Bounds(self._model, self._columns)
        self._section = ""
        self._readers: dict[str, Callable[[list[str]], None]] = {
            "NAME": lambda fields: None,
            "OBJNAME": lambda fields: None,
            **dict.fromkeys(("OBJSENSE", "OBJSENS"), self._read_sense),
            **dict.fromkeys(("ROWS", "LAZYCONS", "USERCUTS"), self._read_row),
            "COLUMNS": self._read_column,
            **dict.fromkeys(("RHS", "RANGES"), self._read_values),
            "BOUNDS": lambda fields: self._note_set(self._bounds.read(fields)),
        }

    def read(self, text: str, split: Callable[[str], list[str]]) -> PlainModel:
        number = 1
        try:
            for number, line in numbered_lines(text):  # noqa: B007
                if line.lstrip().startswith("*"):
                    # PuLP states the sense in this comment alone.
                    if line.startswith("*SENSE:Maximize"):
                        self._sense = "max"
                elif not line.isspace():
                    self._read_line(line, split)
            if self._section != "ENDATA":
                raise InputError("the file ends here without ENDATA, so it may be cut off. Copy it again, or add that.")
            return self._finish()
        except InputError as error:
            raise LineError(number, str(error)) from None

    def _read_line(self, line: str, split: Callable[[str], list[str]]) -> None:
        words = line.split()
        keyword = words[0].upper()
        flush_left = not line[0].isspace()
        if (len(words) == 1 and keyword in ("ENDATA", *self._readers, *_UNSUPPORTED)) or (
            flush_left and keyword in _WITH_A_VALUE and (self._section != "COLUMNS" or keyword in _UNSUPPORTED)
        ):
            self._start_section(keyword, words[1:])
        elif self._section == "ENDATA":
            raise InputError("the model goes on after ENDATA. Move ENDATA to the end, or remove what follows it.")
        elif self._section in ("", "NAME") or (flush_left and len(words) == 1 and not self._section.startswith("OBJ")):
            sections = ["ENDATA", *self._readers]
            raise InputError(f"{quoted(words[0])} is no section of an MPS file. {suggest(words[0][:20], sections)}")
        else:
            self._readers[self._section](split(line))

    def _start_section(self, keyword: str, rest: list[str]) -> None:
        if keyword in _UNSUPPORTED:
            raise unsupported(_UNSUPPORTED[keyword], keyword)
        if self._section != "ENDATA":
            self._section = keyword
        if rest and self._section.startswith("OBJSENS"):
            self._read_sense(rest)

    def _read_sense(self, fields: list[str]) -> None:
        if not re.fullmatch("(MIN|MAX)(IMI[SZ]E)?", sense := " ".join(fields).upper()):
            raise InputError(f"{quoted(sense)} is no objective sense. Write MIN or MAX.")
        if self._set_names.setdefault("OBJSENSE", sense[:3]) != sense[:3]:
            raise InputError("OBJSENSE holds one sense for all objectives. Keep one, and use --objective NAME:max.")
        self._sense = "max" if sense.startswith("MAX") else "min"

    def _read_row(self, fields: list[str]) -> None:
        kind, attributes = fields[0].upper(), fields[2:]
        if kind not in ("N", "L", "G", "E"):
            raise InputError(f"{quoted(fields[0])} is no type of row. Write N, L, G or E.")
        # Gurobi follows an objective with its priority, weight and two tolerances.
        from_gurobi = kind == "N" and len(attributes) == _GUROBI_ATTRIBUTES and all(map(is_number, attributes))
        if len(fields) != 2 and not from_gurobi:
            raise InputError("a line of ROWS holds a type and a name. Mend it.")
        if (name := fields[1]) in self._rows or name in self._objectives:
            raise InputError(f"there are two rows named {quoted(name)}. Rename one.")
        if kind != "N":
            self._rows[name] = (self._model.add_row(name, 0.0, 0.0, {}), kind)
            return
        self._objectives[name] = PlainObjective(name)
        if from_gurobi and to_number(attributes[1]) < 0:
            self._flipped.add(name)

    def _read_column(self, fields: list[str]) -> None:
        if "'MARKER'" in fields:
            self._read_marker(fields[-1])
            return
        if len(fields) not in (3, 5):
            raise InputError("a line of COLUMNS holds a variable, then one or two pairs of row and number. Mend it.")
        name = fields[0]
        if name not in self._columns:
            self._columns[name] = self._model.add_column(name, integer=self._in_markers)
        column = self._columns[name]
        if self._model.integer[column] != self._in_markers:
            raise InputError(f"{quoted(name)} stands both inside and outside integer markers. Keep its lines together.")
        for row, text in zip(fields[1::2], fields[2::2], strict=True):
            self._check_row(row)
            factor = as_coefficient(to_number(text))
            if (column, row) in self._entries:
                raise InputError(f"{quoted(name)} has a second coefficient in {quoted(row)}. Keep one of the two.")
            self._entries.add((column, row))
            if row in self._rows:
                self._model.add_entry(self._rows[row][0], column, factor)
            else:
                self._objectives[row].terms[column] = factor

    def _read_marker(self, kind: str) -> None:
        if kind.startswith("'SOS"):
            raise unsupported(_UNSUPPORTED["SOS"], kind.strip("'"))
        if kind not in ("'INTORG'", "'INTEND'"):
            raise InputError(f"{quoted(kind)} is no marker. Write 'INTORG' or 'INTEND'.")
        self._in_markers = kind == "'INTORG'"

    def _read_values(self, fields: list[str]) -> None:
        if not 2 <= len(fields) <= 5:
            raise InputError(
                f"a line of {self._section} holds a name, then one or two pairs of row and number. Mend it."
            )
        pairs, values = fields[len(fields) % 2 :], self._values[self._section]
        for row, text in zip(pairs[::2], pairs[1::2], strict=True):
            if text in self._rows and not is_number(text):
                raise InputError(f"the number for {quoted(text)} is missing. Add it.")
            self._check_row(row)
            if row in values:
                raise InputError(f"{quoted(row)} stands twice in {self._section}. Keep one of the two.")
            if row in self._objectives and self._section == "RANGES":
                raise InputError(f"{quoted(row)} is an objective, and cannot have a range. Remove it.")
            values[row] = (as_bound if row in self._rows else as_coefficient)(to_number(text))
        self._note_set(fields[0] if len(fields) % 2 else "")

    def _note_set(self, name: str) -> None:
        # Some solvers read the first set alone, and others merge them all.
        if name and (first := self._set_names.setdefault(self._section, name)) != name:
            raise InputError(
                f"{self._section} has a second set, {quoted(name)}. Name it {quoted(first)}, or remove it."
            )

    def _check_row(self, row: str) -> None:
        if row not in self._rows and row not in self._objectives:
            nearest = suggest(row[:100], [*self._objectives, *self._rows])
            raise InputError(f"ROWS has no row {quoted(row)}. {nearest}")

    def _finish(self) -> PlainModel:
        model, limits = self._model, self._values["RHS"]
        for name, (row, kind) in self._rows.items():
            limit = limits.get(name, 0.0)
            width = self._values["RANGES"].get(name, 0.0 if kind == "E" else math.inf)
            upward = kind == "G" or (kind == "E" and width > 0)
            reach = abs(width) if upward else -abs(width)
            other = limit + reach if math.isfinite(reach) else reach
            model.row_lower[row], model.row_upper[row] = (limit, other) if upward else (other, limit)
        for name, objective in self._objectives.items():
            objective.constant = 0.0 - limits.get(name, 0.0)
            objective.sense = "max" if (self._sense == "max") != (name in self._flipped) else "min"
        model.objectives = list(self._objectives.values())
        self._bounds.finish()
        return model
