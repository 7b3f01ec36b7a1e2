"""Turn a text file's bytes into UTF-8."""

from __future__ import annotations

import codecs
import re
from itertools import pairwise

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
# A few item names are too little for charset-normalizer to tell Latin code pages apart.
# What does tell is whether each word's accents belong to one language.
_WESTERN = ("äöüßé", "àâçéèêëîïôûùœ", "áéíóúñü", "àèéìòù", "áàâãçéêíóôõú", "æøåäöé")
_LATIN_PAGES = {
    "cp1252": _WESTERN,
    "cp1250": ("ąćęłńóśźż", "áäčďéěíľňóôřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıöşü",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_SYMBOLS = "’‘“”„«»–—…€£°®™©½¼¾×²µ§·ºª\xa0"
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
_SAMPLE_BYTES = 1 << 18
_CLEAR_LEAD = 0.3  # in charset-normalizer's coherence, which runs from 0 to 1


def as_utf8(data: bytes, encoding: str | None, notes: Notes) -> bytes:
    """Return `data` in UTF-8, with plain line ends and no marks or padding."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data)
    if encoding is not None or not data.isascii():
        data = _decode(data, encoding, notes).replace("\ufeff", "").encode()
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in data:
        data = data.replace(b"\0", b"")
    return data.removesuffix(b"\x1a")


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


def _is_plausible(word: str, alphabets: tuple[str, ...]) -> bool:
    core = re.sub("[’\xa0]", "", word.strip(_SYMBOLS))
    accents = {letter for letter in core.lower() if not letter.isascii()}
    mostly_plain = sum(not letter.isascii() for letter in core) <= max(1, 0.6 * len(core))
    capital_inside = any(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(core))
    return mostly_plain and not capital_inside and any(accents <= set(a) for a in alphabets)


def _guess_code_page(data: bytes, foreign: list[bytes], line: int) -> str:
    """Judge by the fields that are not ASCII: dates and figures would drown them."""
    sample = b" ".join(foreign[:500])
    words = [word for word in re.findall(rb"[A-Za-z\x80-\xff]+", sample) if not word.isascii()]
    plausible = {
        page: sum(_is_plausible(word.decode(page), alphabets) for word in words)
        for page, alphabets in _LATIN_PAGES.items()
        if _decodes(data, page)
    }
    best = max(plausible, key=lambda page: plausible[page])
    if plausible[best] >= 0.7 * len(words):
        return best
    mixed = ("".join(_WESTERN),)  # names that borrow from several languages
    if "cp1252" in plausible and all(_is_plausible(w.decode("cp1252"), mixed) for w in words):
        return "cp1252"

    pages = [page for page in _OTHER_PAGES if _decodes(data, page)]
    matches = list(from_bytes(sample, cp_isolation=pages)) if pages else []
    matches.sort(key=lambda match: -match.coherence)
    coherences = [match.coherence for match in matches] + [0.0, 0.0]
    if coherences[0] - coherences[1] >= _CLEAR_LEAD:
        return matches[0].encoding
    example = max(foreign[:20], key=len)
    choices = ", ".join(
        f"{page} gives {quoted(example.decode(page, 'replace'))}"
        for page in dict.fromkeys([*(match.encoding for match in matches), best])
    )
    raise ValueError(
        f"line {line} is not UTF-8, and its code page is unclear: {choices}. "
        f"Pass {hint('encoding')}, or save the file as UTF-8."
    )
