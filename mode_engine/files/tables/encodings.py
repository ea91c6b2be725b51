"""Turns the bytes of a table into text. A Windows code page leaves no mark, so it is judged from the letters."""

import codecs
import re
from collections.abc import Iterable

_MARKS = {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257")
_OTHER_SCRIPTS = ("cp1256", "cp1251", "cp1253", "cp1255")
_WORD = re.compile(rb"[A-Za-z]*[\x80-\x9f\xa1-\xff][A-Za-z\x80-\x9f\xa1-\xff]*")
_MOST_WORDS = 2000
# Letters of the western page that are rare beside those that other pages have in their place.
_UNLIKELY = set("ÐðÞþÝýŸ")


def as_unicode(data: bytes) -> str | None:
    """None unless it is UTF-8 or UTF-16."""
    encoding = _MARKS.get(data[:2], "utf-8-sig")
    if encoding != "utf-16" and b"\0" in data[:200]:
        # Column names are ASCII, so every other byte is 0.
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def code_page(files: Iterable[bytes], known: str) -> str:
    """One for all the files of a case, so that their labels agree. `known` is the text of its Unicode files."""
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


def _oddities(text: str) -> int:
    return sum(character in _UNLIKELY for character in text) + len(re.findall(r"[¹³¿£¥¯¾¼]|(?<=[a-z])[ŒÆ]", text))


def _by_language(sample: bytes, pages: list[str]) -> str:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best else pages[0]
