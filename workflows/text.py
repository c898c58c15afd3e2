"""The one place where a user's file becomes text."""

import codecs
import unicodedata
from pathlib import Path

from gasdynamics import InputError

MAX_FILE_BYTES = 10_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError(str(path), "is not a file")
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(str(path), f"cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise InputError(str(path), f"is larger than the limit of {limit / 1e6:g} MB")
    return data


def read_text(path: Path, limit: int = MAX_FILE_BYTES) -> str:
    return decoded(path, read_bytes(path, limit))


def decoded(path: Path, data: bytes) -> str:
    """Unicode in any form, or a legacy code page.

    Keys and numbers are ASCII in every code page. The signs that units need (degree, micro) are
    read as Windows-1252, so another page's sign gives an unknown unit and never a wrong value.
    """
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data:
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252", "cp850"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            text = text.replace("\ufeff", "").replace("\xa0", " ").rstrip("\x1a")
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(str(path), "is not a text file: save it as UTF-8")


def plain_characters(text: str) -> str:
    """Typographic minus signs, superscripts and full-width digits as their plain forms."""
    return unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
