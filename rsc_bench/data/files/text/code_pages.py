"""Guesses the legacy code page of text that is not UTF-8."""

import re
from collections import Counter
from itertools import islice

_OTHER_SCRIPTS = [
    *("cp1251", "cp1253", "cp1255", "cp1256", "koi8_r"),
    *("cp874", "cp932", "gb18030", "cp949", "cp950", "euc_jp"),
]
# The letters beyond ASCII of the languages that cp1252 cannot write, by their code pages.
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ")
_ALPHABETS = {
    "cp1250": _CENTRAL,
    "iso8859_2": _CENTRAL,
    "cp1254": ("âçğ\N{LATIN SMALL LETTER DOTLESS I}İîöşûü",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
# Read as cp1252, text is taken for Western if it has only the letters of one of these.
_WESTERN = ("àáâäåæçèéêëíîïñóôöøùúûüßœ", "áàâãçéêíóôõú", "àèéìòù", "áæðéíóöúýþ", "äõöüšž")
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
# Digits are the second and the fourth byte of some characters in GB 18030.
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][\x30-\x39\x40-\xff]*")
_IN_A_WORD = re.compile(rb"(?<=[A-Za-z])[\x80-\xff]+|[\x80-\xff]+(?=[A-Za-z]{2})")
_PUNCTUATION = set(b"\x85\x91\x92\x93\x94\x96\x97\xa0\xab\xad\xae\xb0\xb4\xbb\x99")
_SAMPLE = 4096


def guess_code_page(content: bytes) -> str | None:
    """Return the likeliest code page, or None if none gives text."""
    head = content[max(0, _first_high_byte(content) - 20) :][: 2**20]
    runs = [len(run[0]) for run in islice(_HIGH_RUN.finditer(head), _SAMPLE)]
    among_ascii = b"".join(_IN_A_WORD.findall(head))
    latin = _latin_code_page(among_ascii)
    # Accents stand alone among ASCII letters, where a detector has too little to go on.
    if sum(runs) <= 1.4 * len(runs):
        return latin or "cp1252"
    if latin and sum(runs) < 2 * len(runs) and len(among_ascii) > 0.8 * sum(runs):
        return latin
    from charset_normalizer import from_bytes

    words = b" ".join(word[0] for word in islice(_FOREIGN_WORD.finditer(content), _SAMPLE))
    if best := from_bytes(words, cp_isolation=[*_OTHER_SCRIPTS, "cp1252", "cp1250"]).best():
        return best.encoding
    return None if sum(runs) > 3 * len(runs) else "cp1252"


def _first_high_byte(content: bytes) -> int:
    found = _HIGH_RUN.search(content)
    return found.start() if found else 0


def _latin_code_page(letters: bytes) -> str | None:
    """Return the code page in which the bytes are the letters of one language, if there is one."""
    counts = Counter(byte for byte in letters if byte not in _PUNCTUATION)

    def share(code_page: str, alphabets: tuple[str, ...]) -> float:
        read = {byte: bytes([byte]).decode(code_page, errors="replace") for byte in counts}
        known = (
            sum(count for byte, count in counts.items() if read[byte] in letters + letters.upper())
            for letters in alphabets
        )
        return max(known) / counts.total()

    if not counts:
        return None
    western = share("cp1252", _WESTERN)
    best = max(_ALPHABETS, key=lambda code_page: share(code_page, _ALPHABETS[code_page]))
    if share(best, _ALPHABETS[best]) > max(0.95, western + 0.05) and len(counts) > 2:
        return best
    return "cp1252" if western > 0.9 else None
