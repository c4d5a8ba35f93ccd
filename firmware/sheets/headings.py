"""What a column's heading says, in Russian or English: which quantity, and in what unit."""

from .text import lower

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


# Unit: its size in µm or µL, as a fraction.
LEVEL_UNITS = {"mm": (10**3, 1), "cm": (10**4, 1), "m": (10**6, 1), "in": (25_400, 1)}
VOLUME_UNITS = {
    "l": (10**6, 1),
    "dm3": (10**6, 1),
    "m3": (10**9, 1),
    "gal": (3_785_411_784, 1000),
    "impgal": (4_546_090, 1),
}

# A word that ends in * stands for every word that begins so.
_UNIT_WORDS = (
    ("mm", "mm мм millimet* миллиметр*"),
    ("cm", "cm см centimet* сантиметр*"),
    ("in", "in inch inches дюйм*"),
    ("m3", "m3 м3 cbm кубометр*"),
    ("dm3", "dm3 дм3"),
    ("m", "m м meter* metre* метр*"),
    ("l", "l л lt ltr ltrs liter* litre* литр*"),
    ("gal", "gal gals gallon* галлон* гал"),
)
_ROLE_WORDS = (
    ("other", "коэф* coef* погрешн* error* разност* прирост* приращ* incr* diff* № no row line"),
    ("other", "номер* строк* пустот* ullage outage незаполн* per на % примечан* note* remark*"),
    ("level", "уров* высот* взлив* level* height* depth dip innage sounding h н"),
    ("volume", "вместим* объем* емкост* volume* vol capacit* contents v"),
)
_PAGE_WORDS = (
    "лист* стр страниц* продолж* окончан* таблиц* поверител* подпис* page* sheet* table continued"
)


def words_of(text: str) -> list[str]:
    text = lower(text).replace("³", "3").replace("^3", "3").replace("№", " № ").replace("%", " % ")
    text = text.replace("/", " per ").replace("#", " № ")
    return "".join([" " if c in ",.;:()[]{}_|\"'-=*\t" else c for c in text]).split()


def _matches(word: str, patterns: str) -> bool:
    return any(word == p or p[-1] == "*" and word.startswith(p[:-1]) for p in patterns.split())


def _lookup(word: str, table: "Sequence[tuple[str, str]]") -> str:
    for meaning, patterns in table:
        if _matches(word, patterns):
            return meaning
    return ""


def units_in(words: list[str]) -> list[str]:
    units = [unit for unit in [_lookup(word, _UNIT_WORDS) for word in words] if unit]
    if any(_matches(word, "куб* cubic cu") for word in words):
        decimetres = any(_matches(word, "дм dm дециметр* decimet*") for word in words)
        return ["dm3"] if decimetres else ["m3" for unit in units if unit in ("m", "m3")]
    if any(_matches(word, "imp* uk англ* имперск*") for word in words):
        return ["impgal" if unit == "gal" else unit for unit in units]
    return [unit for unit in units if unit != "in"] or units  # "level in mm"


def classify(heading: str) -> tuple[str, str]:
    """The role ("level", "volume", "other" or "") and the unit, or "" if it is not plain."""
    words = words_of(heading)
    roles = [role for role in [_lookup(word, _ROLE_WORDS) for word in words] if role]
    if "per" in words[1:2] and len(units_in(words[:1] + words[2:])) == 1:
        roles.remove("other")  # "Level / mm"
    if words[-2:-1] == ["in"] and words[-1] != "in":
        words.pop(-2)  # "level in feet" is not in inches
    units = sorted(set(units_in(words)))
    unit = units[0] if len(units) == 1 else ""
    by_unit = "level" if unit in LEVEL_UNITS else "volume" if unit else ""
    role = "other" if "other" in roles else roles[0] if roles else by_unit
    return role, unit if by_unit == role else ""


def regroup(line: str) -> list[str]:
    """Headings that the delimiter does not separate, as in `H, mm V, m3`: a role starts each."""
    headings: list[str] = []
    named = False
    for word in words_of(line):
        role, unit = _lookup(word, _ROLE_WORDS), _lookup(word, _UNIT_WORDS)
        if not headings or role and word not in ("per", "на", "%") or unit and not named:
            headings.append("")
            named = bool(role)
        headings[-1] += " " + word
    return headings


def is_page_furniture(line: str) -> bool:
    """A page number, a running title, a signature line or a rule."""
    words = words_of(line)
    return not words or any(_matches(word, _PAGE_WORDS) for word in words)
