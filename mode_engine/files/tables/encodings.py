"""Turns the bytes of a table into text. A Windows code page leaves no mark, so it is judged from the letters."""

import codecs
import re
from collections.abc import Sequence

_MARKS = {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257")
_OTHER_SCRIPTS = ("cp1256", "cp1251", "cp1253", "cp1255")
# The two bytes of each East Asian page's common characters. The narrowest comes first, since they overlap.
_TWO_BYTES = {
    "cp949": rb"[\xb0-\xc8][\xa1-\xfe]",
    "cp936": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x98][\x40-\xfc]",
    "cp950": rb"[\xa1-\xc6][\x40-\x7e\xa1-\xfe]",
}
_CELL = re.compile(rb"[^,;\t\r\n]+")
_WORD = re.compile(rb"[A-Za-z]*[\x80-\x9f\xa1-\xff][A-Za-z\x80-\x9f\xa1-\xff]*")
_MOST_WORDS = 2000
# Letters of the western page that are rare beside those that other pages have in their place.
_UNLIKELY = set("ÐðÞþÝýŸ")


def as_unicode(data: bytes) -> str | None:
    """None unless it is UTF-8 or UTF-16."""
    encoding = _MARKS.get(data[:2], "utf-8-sig")
    if encoding != "utf-16" and 4 * data[:200].count(0) > len(data[:200]):
        # Column names are ASCII, so every other byte is 0.
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def line_that_breaks_utf8(data: bytes) -> int | None:
    """In a file that is UTF-8 for the most part. Read in a code page, all its other accents would be garbled."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) - broken <= 2 * broken and not data.startswith(codecs.BOM_UTF8):
        return None
    return text.count("\n", 0, text.find("\ufffd")) + 1


def code_page(files: Sequence[bytes], known: str) -> str:
    """One for all the files of a case, so that their labels agree. `known` is the text of its Unicode files."""
    if page := _east_asian_page(files):
        return page
    words = list(dict.fromkeys(word for data in files for word in _WORD.findall(data)))[:_MOST_WORDS]
    sample = b" ".join(words)
    readings = {page: sample.decode(page, "replace") for page in (*_LATIN, *_OTHER_SCRIPTS)}
    readings = {page: text for page, text in readings.items() if "\ufffd" not in text} or readings
    known_words = set(re.findall(r"\w+", known))
    matches = {page: len(known_words.intersection(text.split())) for page, text in readings.items()}
    if most := max(matches.values()):
        readings = {page: text for page, text in readings.items() if matches[page] == most}
    is_latin = 2 * sum(byte > 127 for byte in sample) < 1.3 * sum(map(len, words)) or len(sample) < 3
    pages = [page for page in readings if (page in _LATIN) == is_latin] or list(readings)
    if is_latin:
        return min(pages, key=lambda page: _oddities(readings[page]))
    return _by_language(sample, pages)


def _east_asian_page(files: Sequence[bytes]) -> str | None:
    """The one in which nearly all that is not ASCII makes words of two characters or more."""
    text = b" ".join(cell for cell in {cell for data in files for cell in _CELL.findall(data)} if not cell.isascii())
    high = sum(byte > 127 for byte in text)
    for page, character in _TWO_BYTES.items():
        left = sum(byte > 127 for byte in re.sub(rb"(?:%b){2,}" % character, b"", text))
        if high >= 8 and left <= high / 20 and "\ufffd" not in text.decode(page, "replace"):
            return page
    return None


def _oddities(text: str) -> int:
    return sum(character in _UNLIKELY for character in text) + len(re.findall(r"[¹³¿£¥¯¾¼]|(?<=[a-z])[ŒÆ]", text))


def _by_language(sample: bytes, pages: list[str]) -> str:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best else pages[0]
