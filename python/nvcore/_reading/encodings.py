"""Turn a text file's bytes into UTF-8."""

from __future__ import annotations

import codecs
import re

from charset_normalizer import from_bytes

from nvcore._reading.notes import Notes, quoted
from nvcore._reading.options import hint

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LATIN_PAGES = ["cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850"]
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
_SAMPLE_BYTES = 1 << 18


def as_utf8(data: bytes, encoding: str | None, notes: Notes) -> bytes:
    """Return `data` in UTF-8, with plain line ends and no marks or padding."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data)
    if encoding is not None or not data.isascii():
        data = _decode(data, encoding, notes).replace("\ufeff", "").encode()
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.replace(b"\0", b"").removesuffix(b"\x1a")


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode(data: bytes, encoding: str | None, notes: Notes) -> str:
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"{hint('encoding', encoding)} is not a known text encoding") from None
    except UnicodeDecodeError as error:
        start = error.start
    line = len(re.findall("\r\n?|\n", data[:start].decode(encoding or "utf-8", "replace"))) + 1
    if encoding is not None:
        raise ValueError(
            f"line {line} is not valid {encoding}. Correct it, or pass another {hint('encoding')}."
        )
    fields = re.split(
        rb'[\x00-\x1f,;"]', data[max(0, start - _SAMPLE_BYTES) :][: 2 * _SAMPLE_BYTES]
    )
    foreign = [field for field in dict.fromkeys(fields) if not field.isascii()]
    invalid = [field for field in foreign if "\ufffd" in field.decode("utf-8", "replace")]
    if 2 * len(invalid) <= len(foreign):
        raise ValueError(
            f"line {line} is not UTF-8, though other lines are: the file mixes two encodings. "
            f"Retype that line, or force one with {hint('encoding')}."
        )
    page = _guess_code_page(data, foreign, line)
    notes.assume(
        f"The file is not UTF-8 and was read as {page}, which gives "
        f"{quoted(invalid[0].decode(page, 'replace'))}; if that is wrong, pass {hint('encoding')}."
    )
    return data.decode(page)


def _decodes(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return False
    return True


def _guess_code_page(data: bytes, foreign: list[bytes], line: int) -> str:
    """Judge by the fields that are not ASCII: dates and figures would drown them."""
    sample = b" ".join(foreign[:500])
    # Accents are scattered among ASCII letters, whereas other scripts come in runs.
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    latin = sum(runs) < 1.6 * len(runs)
    pages = [page for page in (_LATIN_PAGES if latin else _OTHER_PAGES) if _decodes(data, page)]
    matches = list(from_bytes(sample, cp_isolation=pages, threshold=1.0)) if pages else []
    chaos = {
        page: match.chaos
        for page in pages
        for match in matches
        if codecs.lookup(page).name in {codecs.lookup(n).name for n in match.could_be_from_charset}
    }
    ranked = sorted(chaos, key=lambda page: chaos[page])
    if latin and ranked:
        return ranked[0]
    plausible = [page for page in ranked if chaos[page] < 0.1]
    if len(plausible) == 1:
        return plausible[0]
    choices = ", ".join(
        f"{page} gives {quoted(foreign[0].decode(page, 'replace'))}"
        for page in (plausible or pages)
    )
    raise ValueError(
        f"line {line} is not UTF-8, and its code page is unclear{': ' if choices else ''}"
        f"{choices}. Pass {hint('encoding')}, or save the file as UTF-8."
    )
