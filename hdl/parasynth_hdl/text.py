"""Users' text files, however their editor saved them."""

from __future__ import annotations

import codecs
import os

from .errors import InputError, Position
from .limits import MAX_TEXT_BYTES

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_ESCAPED_AS_LATIN_1 = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}
_SAMPLE_BYTES = 4096


def read_text(path: str | os.PathLike[str], limit: int = MAX_TEXT_BYTES) -> str:
    """The file's text with `\\n` line ends. A file that cannot be read as text raises `InputError`."""
    file = os.fspath(path)
    try:
        with open(file, "rb") as stream:
            data = stream.read(limit + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot read the file: {reason.lower()}", Position(file)) from None
    if len(data) > limit:
        raise InputError(f"the file is larger than the limit of {limit >> 20} MiB", Position(file))
    return decode_text(data, file)


def decode_text(data: bytes, file: str) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, with or without a mark. Bytes that are not UTF-8 are taken as Latin-1."""
    encoding = _wide_encoding(data)
    if encoding is None:
        text = _narrow_text(data)
    else:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            cause = f"the file starts as {encoding.upper()} text, but byte {error.start} is not: {error.reason}"
            raise InputError(cause, Position(file)) from None
    # Editors for DOS end a file with Ctrl-Z.
    text = text.removeprefix("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InputError("this is not a text file: it holds NUL bytes", Position(file))
    return text


def _narrow_text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode(errors="surrogateescape").translate(_ESCAPED_AS_LATIN_1)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) // 4 and min(even, odd) < len(sample) // 16:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
