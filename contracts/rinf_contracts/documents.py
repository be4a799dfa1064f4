"""How parameters refer to an infrastructure manager's documents, and the languages that the law requires."""

import re
import unicodedata
from urllib.parse import unquote

TWO_LANGUAGE_PARAMETERS = frozenset(
    {"1.1.1.1.2.4.4", "1.1.1.1.6.4", "1.1.1.1.6.5", "1.1.1.3.7.1.3", "1.1.1.3.11.3"}
)
"""The parameters whose documents need two languages: point 3.3.3 of the Annex to Regulation (EU) 2019/777."""

EU_LANGUAGES = frozenset(
    "bg cs da de el en es et fi fr ga hr hu it lt lv mt nl pl pt ro sk sl sv".split()  # noqa: SIM905
)
LANGUAGES = EU_LANGUAGES | frozenset(
    """aa ab ae af ak am an ar as av ay az ba be bi bm bn bo br bs ca ce ch co cr cu cv cy dv dz ee eo eu fa ff fj
    fo fy gd gl gn gu gv ha he hi ho ht hy hz ia id ie ig ii ik io is iu ja jv ka kg ki kj kk kl km kn ko kr ks ku
    kv kw ky la lb lg li ln lo lu mg mh mi mk ml mn mr ms my na nb nd ne ng nn no nr nv ny oc oj om or os pa pi ps
    qu rm rn ru rw sa sc sd se sg si sm sn so sq sr ss st su sw ta te tg th ti tk tl tn to tr ts tt tw ty ug uk ur
    uz ve vi vo wa wo xh yi yo za zh zu""".split()  # noqa: SIM905
)
"""All ISO 639-1 language codes."""

LONGEST_NAME = 200

_URL = re.compile(r"[a-z][a-z0-9+.-]+://|www\.", re.IGNORECASE)
_PATH = re.compile(r"^\.{0,2}/|\\|\.[a-z][a-z0-9]{1,4}$", re.IGNORECASE)
_SCRIPT = re.compile(r"(/[^/.]*|\.(php|aspx?|ashx|jsp|cgi|do|html?))$", re.IGNORECASE)


def document_name(reference: str) -> str:
    """Extract the file name from a reference, dropping padding and any path or URL. The result may be empty."""
    text = reference.strip().rstrip(";, ")
    if _URL.match(text):
        address, _, query = text.partition("#")[0].partition("?")
        # In download.php?id=7, only the query tells one document from another.
        text = unquote(_basename(address) + (f"?{query}" if query and _SCRIPT.search(address) else ""))
    elif _PATH.search(text):  # A slash in a title, as in 'Order 12/2020', is no path.
        text = _basename(text)
    printable = "".join(letter for letter in text if letter.isprintable() or letter.isspace())
    return unicodedata.normalize("NFC", " ".join(printable.split()))[:LONGEST_NAME].strip()


def document_key(reference: str) -> str:
    """Return a key that is equal for all references to the same document of a dataset."""
    return document_name(reference).casefold()


def _basename(path: str) -> str:
    return path.replace("\\", "/").rstrip("/").rpartition("/")[2]
