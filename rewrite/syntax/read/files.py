"""Reading a file in whichever encoding an editor saved it."""

from __future__ import annotations

import codecs
import os
import re

from rewrite import limits
from rewrite.errors import InputError, Source, printable

# UTF-32 first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read(path: str | os.PathLike[str]) -> Source:
    name = printable(os.fspath(path))
    try:
        with open(path, "rb") as file:
            return decode(name, file.read(limits.current().input + 1))
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', None) or error}") from None


def decode(name: str, data: bytes) -> Source:
    """Bytes that are not UTF-8 survive as surrogates: harmless in a comment, an error anywhere else."""
    limits.require("input", len(data), f"{name} is too long")
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data:
        even, odd = data[0::2].count(0), data[1::2].count(0)
        if max(even, odd) > len(data) // 4:  # ASCII in UTF-16 has a zero in every other byte
            encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding) if encoding else data.decode("utf-8", "surrogateescape")
    except UnicodeDecodeError:
        text = "\0"
    text = text.removesuffix("\x1a")  # the end-of-file mark of some Windows tools
    if re.search("[\0-\x08\x0e-\x1a]", text):
        raise InputError(f"{name} is a binary file, not text")
    return source(name, text)


def source(name: str, text: str) -> Source:
    limits.require("input", len(text), f"{name} is too long")
    if "\r" in text or not text.isascii():  # the search is slow on a long text
        text = re.sub("\r*\n|[\r\u2028\u2029]", "\n", text.lstrip("\ufeff"))
    return Source(name, text)
