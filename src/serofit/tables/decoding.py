"""Bytes to text, however the file was saved."""

import codecs
import re
import unicodedata

from serofit.support.errors import InputError, warn

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = {
    0xDC00 + byte: bytes([byte]).decode("cp1252")
    for byte in (*b"\x80\x85\x8a\x8c\x8e\x9a\x9c\x9e\x9f", *range(0x91, 0x98), *range(0xA0, 0x100))
}
_UNDECODED = re.compile("[\udc80-\udcff]")
# Western text has an accent here and there; other scripts give long runs of high bytes.
_FOREIGN_RUN = re.compile("(?=[^\x00-\x7f]{0,2}[\udc80-\udcff])[^\x00-\x7f]{3}")
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u00ad\u200b\u200e\u200f\ufeff]")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_PLAIN = str.maketrans("‘’“”‐‑–—−", "''\"\"-----") | _FULL_WIDTH


def decode_text(content: bytes, name: str, *, encoding: str | None = None) -> str:
    """`content` as text without a byte-order mark. `name` is the file's, for messages."""
    marked = next((codec for mark, codec in _MARKS if content.startswith(mark)), None)
    codec = marked or encoding or _unmarked_utf16(content)
    if codec:
        try:
            return content.decode(codec).removeprefix("\ufeff")
        except LookupError:
            raise InputError(f"Unknown encoding '{codec}'. Give one such as cp1252, cp1251 or gbk.") from None
        except UnicodeError:
            raise InputError(f"{name} is not valid {codec} text. Save it as UTF-8.") from None
    text = content.decode("utf-8-sig", "surrogateescape")
    stray = _UNDECODED.search(text)
    if stray is None:
        return text
    western = text.translate(_WESTERN)
    foreign = _FOREIGN_RUN.search(text) or _UNDECODED.search(western)
    start = (foreign or stray).start()
    line = len(re.findall("\r\n?|\n", text[:start])) + 1
    if foreign:
        raise InputError(
            f"{name}, line {line}: the text is not UTF-8, and the file does not say which encoding it has. "
            "Save it as UTF-8, or name its code page with --encoding, such as cp1251, gbk, cp932 or cp949."
        )
    warn(
        f"{name}, line {line}: the text is not UTF-8, so the Western encoding cp1252 was assumed. "
        "If accents look wrong, save the file as UTF-8."
    )
    return western


def tidy(cell: str) -> str:
    """A cell without the stray spaces and typographic variants that make equal labels differ."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).translate(_PLAIN)
    return " ".join(cell.split())


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
