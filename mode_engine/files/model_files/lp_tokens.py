"""Splits an LP file into sections, numbers, names and operators."""

import re
from collections import deque
from collections.abc import Container, Iterator
from typing import NamedTuple

from .source import LineError, numbered_lines, quoted

_SECTION = re.compile(
    r"""\s*(?:
    (?P<min>min(?:imi[sz]e|imum)?)(?:\s+multi-objectives?)? | (?P<max>max(?:imi[sz]e|imum)?)(?:\s+multi-objectives?)?
    | (?P<rows>subject\s+to|such\s+that|s\.t\.|st\.?|lazy\s+constraints|user\s+cuts) | (?P<bounds>bounds?)
    | (?P<general_constraints>gen(?:eral)?\s*cons(?:tr(?:aint)?s?)?|g\.c\.) | (?P<sos>sos) | (?P<pwlobj>pwlobj)
    | (?P<integers>gen(?:erals?)?|integers?) | (?P<binaries>bin(?:ary|aries)?) | (?P<semis>semi(?:s|-continuous)?)
    | (?P<end>end)
    )(?:\s*:\s*$|(?=\s|$))""",
    re.IGNORECASE | re.VERBOSE,
)
# Brackets inside a name, as in y[0], are an index. At the start of a word, they open quadratic terms.
_TOKEN = re.compile(
    r"""(?P<number>(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)
    | (?P<indicator><?->) | (?P<relation><=|=<|>=|=>|==|[<>=]) | (?P<sign>[+-]) | (?P<colon>:) | (?P<times>\*)
    | (?P<quadratic>[\[^]) | (?P<name>[^\s<>=+*:^\[\].,/;-](?:[^\s<>=+*:^\[\]-]+|\[[^\s\[\]]*\]|\[[^\[\]<>=+*^]*\])*+)
    | (?P<other>\S)""",
    re.VERBOSE,
)
_COMMENT = re.compile(r"\\\*[^\\]*\*\\|\\.*")
_AS_A_NAME = re.compile(r"\s*(:|[<>=]|free\b)", re.IGNORECASE)


class Token(NamedTuple):
    """The `text` of a section is its group's name in the pattern above."""

    kind: str
    text: str
    line: int


class Tokens:
    """Read on demand, since a keyword that is among the `variables` by then may be that variable."""

    def __init__(self, text: str, variables: Container[str]) -> None:
        self._source = _tokens(text, variables)
        self._ahead: deque[Token] = deque()
        self.last = Token("", "", 1)

    def peek(self, distance: int = 0) -> Token:
        while len(self._ahead) <= distance:
            self._ahead.append(next(self._source))
        return self._ahead[distance]

    def take(self) -> Token:
        self.last = self._ahead.popleft() if self._ahead else next(self._source)
        return self.last

    def expect(self, kind: str, what: str) -> Token:
        if self.peek().kind != kind:
            raise self.misplaced(what)
        return self.take()

    def misplaced(self, expected: str) -> LineError:
        token = self.peek()
        if token.kind == "eof":
            return LineError(
                token.line, f"the file ends where {expected} belongs, so it may be cut off. Copy it again."
            )
        if token.kind == "section":
            return LineError(self.last.line, f"{expected} is missing after {quoted(self.last.text)}. Add it.")
        return LineError(token.line, f"{quoted(token.text)} stands where {expected} belongs. Mend the line.")


def _tokens(text: str, variables: Container[str]) -> Iterator[Token]:
    number, kind = 1, ""
    for number, line in numbered_lines(text):
        if "\\" in line:
            line = _COMMENT.sub(" ", line)
        start = 0
        if (section := _SECTION.match(line)) and not _AS_A_NAME.match(line, section.end()):
            indented = line[0].isspace()
            # A label may stand alone on its line, and a sum may go on in the next.
            a_name = section[0].strip() in variables or kind in ("sign", "times", "colon") or ":" in section[0]
            if not (a_name and indented and len(section[0].split()) == 1):
                start, kind = section.end(), "section"
                yield Token(kind, str(section.lastgroup), number)
        for match in _TOKEN.finditer(line, start):
            kind = str(match.lastgroup)
            yield Token(kind, match[0], number)
    while True:
        yield Token("eof", "", number)
