"""Reads the LP format of CPLEX, with several labelled objectives as CPLEX and Gurobi write them."""

import math

from ...core.errors import InputError
from ...core.problem import Sense
from ...modeling.plain import PlainModel, PlainObjective, as_bound, as_coefficient
from .lp_tokens import Token, Tokens
from .source import LineError, quoted, unsupported

_UNSUPPORTED = {
    "quadratic": "quadratic terms",
    "times": "products of variables, or quadratic terms",
    "indicator": "indicator constraints",
    "sos": "special ordered sets, or SOS",
    "general_constraints": "general constraints",
    "pwlobj": "piecewise linear objectives",
}
_ATTRIBUTES = ("priority", "weight", "abstol", "reltol")
_INFINITY = ("inf", "infinity")
_ENDS = ("section", "eof")


def read_lp(text: str) -> PlainModel:
    return _Reader(text).read()


class _Reader:
    def __init__(self, text: str) -> None:
        self._model = PlainModel()
        self._columns: dict[str, int] = {}
        self._tokens = Tokens(text, self._columns)
        self._binaries: set[int] = set()
        self._semi_continuous: dict[int, int] = {}
        self._strays: list[Token] = []

    def read(self) -> PlainModel:
        tokens = self._tokens
        if tokens.peek()[:2] not in (("section", "min"), ("section", "max")):
            raise LineError(tokens.peek().line, "an LP file starts with Minimize or Maximize. Write CPLEX's LP format.")
        try:
            while (section := tokens.expect("section", "End")).text != "end":
                while tokens.peek().kind not in _ENDS:
                    self._read_statement(section)
        except LineError:
            raise
        except InputError as error:
            raise LineError(tokens.last.line, str(error)) from None
        if tokens.peek().kind != "eof":
            raise LineError(tokens.peek().line, "the model goes on after End. Move End, or remove what follows it.")
        return self._finish()

    def _read_statement(self, section: Token) -> None:
        match section.text:
            case "min" | "max" as sense:
                self._read_objective("min" if sense == "min" else "max")
            case "rows":
                self._read_row()
            case "bounds":
                self._read_bound()
            case "integers" | "binaries" | "semis":
                self._read_type(section.text)
            case feature:
                raise LineError(section.line, str(unsupported(_UNSUPPORTED[feature], feature.replace("_", " "))))

    def _read_objective(self, sense: Sense) -> None:
        tokens, objectives = self._tokens, self._model.objectives
        name = self._label() or f"obj{len(objectives) + 1 if objectives else ''}"
        if any(objective.name == name for objective in objectives):
            raise InputError(f"there are two objectives named {quoted(name)}. Rename one.")
        while tokens.peek().text.lower() in _ATTRIBUTES and tokens.peek(1).text == "=":
            attribute, _ = tokens.take(), tokens.take()
            if self._number() < 0 and attribute.text.lower() == "weight":
                sense = "max" if sense == "min" else "min"
        objectives.append(PlainObjective(name, sense, *self._expression()))
        if tokens.peek().kind not in _ENDS and not self._at_label():
            raise tokens.misplaced("+, -, or a line Subject To")

    def _read_row(self) -> None:
        tokens = self._tokens
        name = self._label() or f"R{len(self._model.row_names) + 1}"
        limits = self._leading_limit()
        terms, constant = self._expression()
        if not limits or tokens.peek().kind == "relation":
            self._add_limit(limits, tokens.expect("relation", "+, -, <=, >= or =").text, self._number())
        self._refuse_unsupported()
        # Otherwise `x >= 2 y` would be read as a limit of 2, and y as the start of the next row.
        if tokens.peek().line == tokens.last.line and tokens.peek().kind not in _ENDS and not self._at_label():
            raise InputError(
                f"{quoted(tokens.peek().text)} follows the limit of {quoted(name)}. "
                "Put the variables on the left and one number on the right."
            )
        self._model.add_row(name, limits.get(">", -math.inf) - constant, limits.get("<", math.inf) - constant, terms)

    def _read_bound(self) -> None:
        tokens, model = self._tokens, self._model
        limits = self._leading_limit()
        column = self._declared_column()
        if not limits and tokens.peek().text.lower() == "free":
            tokens.take()
            limits = {">": -math.inf, "<": math.inf}
        elif not limits or tokens.peek().kind == "relation":
            self._add_limit(limits, tokens.expect("relation", "<=, >=, = or free").text, self._number())
        model.lower[column] = limits.get(">", model.lower[column])
        model.upper[column] = limits.get("<", model.upper[column])

    def _read_type(self, kind: str) -> None:
        column = self._declared_column()
        if kind == "semis":
            self._semi_continuous[column] = self._tokens.last.line
            return
        self._model.integer[column] = True
        if kind == "binaries":
            self._binaries.add(column)

    def _expression(self) -> tuple[dict[int, float], float]:
        """Its terms and its constant. It ends where no sign follows a term."""
        tokens, terms, constant = self._tokens, dict[int, float](), 0.0
        more = tokens.peek().kind in ("number", "name", "sign") and not self._at_label()
        while more:
            factor = self._sign()
            if numbered := tokens.peek().kind == "number":
                factor *= as_coefficient(float(tokens.take().text))
                if tokens.peek().kind == "times" and tokens.peek(1).kind == "name":
                    tokens.take()
            self._refuse_unsupported()
            if numbered and (tokens.peek().kind != "name" or self._at_label()):
                constant += factor
            else:
                column = self._column(tokens.expect("name", "a number or a variable").text)
                terms[column] = terms.get(column, 0.0) + factor
            more = tokens.peek().kind == "sign"
        self._refuse_unsupported()
        return terms, constant

    def _leading_limit(self) -> dict[str, float]:
        """The `2 <=` of `2 <= x`, as a lower (">") or an upper ("<") limit."""
        tokens, limits = self._tokens, dict[str, float]()
        signs = int(tokens.peek().kind == "sign")
        first = tokens.peek(signs)
        if (first.kind == "number" or first.text.lower() in _INFINITY) and tokens.peek(signs + 1).kind == "relation":
            # In `0 <= 5`, a row without variables, the limit is on the right.
            after = signs + 2 + (tokens.peek(signs + 2).kind == "sign")
            if tokens.peek(after).kind == "number" and tokens.peek(after + 1).line > tokens.peek(after).line:
                return limits
            value = self._number()
            self._add_limit(limits, tokens.take().text.translate(str.maketrans("<>", "><")), value)
        return limits

    def _add_limit(self, limits: dict[str, float], relation: str, value: float) -> None:
        for side in relation.strip("=") or "<>":
            if side in limits:
                raise InputError("the two relations do not make a range. Write it as in 1 <= x + y <= 5.")
            limits[side] = value

    def _number(self) -> float:
        tokens, sign = self._tokens, self._sign()
        if tokens.peek().text.lower() in _INFINITY:
            return sign * float(tokens.take().text)
        return sign * as_bound(float(tokens.expect("number", "a number").text))

    def _sign(self) -> float:
        sign = 1.0
        while self._tokens.peek().kind == "sign":
            sign *= -1.0 if self._tokens.take().text == "-" else 1.0
        return sign

    def _at_label(self) -> bool:
        return self._tokens.peek().kind in ("name", "number") and self._tokens.peek(1).kind == "colon"

    def _label(self) -> str | None:
        if not self._at_label():
            return None
        name, _ = self._tokens.take(), self._tokens.take()
        if self._tokens.peek().text.upper() in ("S1", "S2") and self._tokens.peek(1).kind == "colon":
            raise unsupported(_UNSUPPORTED["sos"], name.text)
        return name.text

    def _refuse_unsupported(self) -> None:
        if self._tokens.peek().kind in ("quadratic", "times", "indicator"):
            token = self._tokens.take()
            raise unsupported(_UNSUPPORTED[token.kind], token.text)

    def _column(self, name: str) -> int:
        if name not in self._columns:
            if name.lower() in (*_INFINITY, "nan"):
                raise InputError(f"{quoted(name)} is neither a coefficient nor a variable. Write a finite number.")
            self._columns[name] = self._model.add_column(name)
        return self._columns[name]

    def _declared_column(self) -> int:
        token = self._tokens.expect("name", "a variable")
        if token.text not in self._columns:
            self._strays.append(token)
        return self._column(token.text)

    def _finish(self) -> PlainModel:
        model = self._model
        for column in self._binaries:
            model.lower[column], model.upper[column] = max(model.lower[column], 0.0), min(model.upper[column], 1.0)
        for column, line in self._semi_continuous.items():
            try:
                model.allow_zero(column)
            except InputError as error:
                raise LineError(line, str(error)) from None
        if self._strays:
            first, more = self._strays[0], f" and {len(self._strays) - 1} more" if len(self._strays) > 1 else ""
            model.warnings.append(
                f"{quoted(first.text)} (line {first.line}){more}: in no objective or constraint. Check the spelling."
            )
        return model
