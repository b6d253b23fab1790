"""Users' text, made safe for a format in which a line break ends a comment or a symbol."""

from __future__ import annotations


def one_line(text: str) -> str:
    """The text with each character that does not print written as its escape, such as `\\n`."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
