"""The words of headings and titles, in Russian and English, and the units that they name."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


# Unit: its size in µm or µL, as a fraction. Feet with inches are counted in inches.
LEVEL_UNITS = {
    "mm": (10**3, 1),
    "cm": (10**4, 1),
    "dm": (10**5, 1),
    "m": (10**6, 1),
    "in": (25_400, 1),
    "ft": (304_800, 1),
    "ftin": (25_400, 1),
}
VOLUME_UNITS = {
    "l": (10**6, 1),
    "dm3": (10**6, 1),
    "dal": (10**7, 1),
    "hl": (10**8, 1),
    "kl": (10**9, 1),
    "m3": (10**9, 1),
    "gal": (3_785_411_784, 1000),
    "impgal": (4_546_090, 1),
    "bbl": (42 * 3_785_411_784, 1000),
    "ft3": (28_316_846_592, 1000),
}
FACTORS = {"ten": 10, "hundred": 100, "thousand": 1000, "million": 10**6}

# Tag, then its words. One that ends in * stands for every word that begins so; the first wins.
_WORDS = """
mm mm mms мм millimet* милл миллиметр*
cm cm cms см cм сm centimet* сантиметр*
dm dm дм decimet* дециметр*
m m м mtr mtrs mt mts meter meters metre metres метр метра метры метров метрах
in inch inches ins inchs дюйм*
ft ft feet foot фут футы футов футах фута фт
l l л lt lts ltr ltrs lit lits liter* litre* литр*
dm3 dm3 дм3
dal dal дал декалитр* decalit* dekalit*
hl hl гл гектолитр* hectolit*
kl kl kls klt kltr kltrs кл kilolit* килолитр*
m3 m3 м3 cbm cum cums кубометр* кубм кубы кубов кубах
ft3 ft3 cuft cft фут3
gal gal gals gall galls gln glns gallon* галлон* гал галл
usgal usg usgal usgals
impgal ig igal igals impgal impgals ukgal
bbl bbl bbls brl barrel* баррел* барр
cubic куб кубич* cubic cu cub
imperial imp impl imperial uk british англ* имперск* имп британск* брит
us us usa american сша амер*
ten tens десятк*
hundred hundred hundreds сотн* сотен
thousand thousand thousands thous thou ths тыс тысяч*
million million millions mln млн миллион*
kilo k kilo кило
times x х
per per на
within в
level уров* высот* взлив* отметк* глубин*
level level* lvl height* ht depth* dip dips innage* sounding* h н
gauge gauge gage gauging stick reading замер* наполнен* налив* показан*
ullage ullage* outage* пустот* незаполн* недолив* свободн*
ullage free headspace airgap ull distance расстоян*
volume вместим* объем* емкост* volume* vol capacit* cap content* quantit* qty количеств* v
other коэф* coef* погрешн* error* uncertain* разност* разниц* прирост* приращ* incr* inc diff*
other delta δ step шаг pct percent* процент*
foreign масс* вес mass weight kg кг т tonne* tons тонн*
foreign плотн* densit* площад* area диаметр* diameter* длин* length* поправк* correction*
section пояс* belt* course* ring rings strake* tier* section* секци* участ* царг*
dead мертв* dead
section subtotal итого
index no nos nr n num number номер* п пп row line строк* item index sn sr sl seq
note примечан* прим коммент* note* remark* comment*
tank tank tanks резервуар* рвс* ргс* танк* цистерн* бак отсек* compartment*
trim trim* heel* list keel дифферент* крен* кил*
full full полн* заполнен* overflow перелив* max макс* empty пусто пуст
reference reference ref datum базов* трафарет* опорн* нб rgh
units unit units единиц* ед all все измер* measur* значени* values
page лист листа листов стр страниц* продолж* окончан* таблиц* поверител* подпис* page* sheet*
page table continued
"""
_SPELLINGS = (
    ("³", "3"),
    ("^3", "3"),
    ("**3", "3"),
    ("1e3", " thousand "),
    ("c.m", " cm "),
    ("m.m", " mm "),
    ("total gauge height", "reference height"),
    ("10^-3", " 0.001 "),
    ("10⁻3", " 0.001 "),
    ("10-3", " 0.001 "),
    ("10²", " 100 "),
    ("10^2", " 100 "),
    ("10⁶", " 1000000 "),
    ("10^6", " 1000000 "),
    ("×", " x "),
    ("*", " x "),
    ("·", " x "),
    ("№", " no "),
    ("#", " no "),
    ("%", " pct "),
    ("’", "'"),
    ("′", "'"),
    ("″", '"'),
    ("'000", " thousand "),
    ("(000", " thousand "),
    (" 000s", " thousand "),
    ('(")', " inch "),
    ("(')", " ft "),
    ("(in)", " inch "),
    ("[in]", " inch "),
    ("mbbl", "thousand bbl"),
    ("kbbl", "thousand bbl"),
    ("kgal", "thousand gal"),
    ("u.s", " us "),
    ("u.k", " uk "),
    ("empty space", "ullage"),
    ("from top", "ullage"),
    ("from the top", "ullage"),
    ("от верха", "ullage"),
    ("–", " "),
    ("—", " "),
    ("«", " "),
    ("»", " "),
    ("°", " "),
)
_SPELT = [(old.encode("utf-8"), new.encode("utf-8")) for old, new in _SPELLINGS]
_SLASH, _THREE = b"/3"
_CUBED = [word.encode("utf-8") for word in ("m", "м", "dm", "дм", "ft", "фут", "cm", "см")]
_CUBES = {"m": "m3", "dm": "dm3", "ft": "ft3"}
_FILLERS = (b"s", b"of")


def _index() -> tuple[dict[bytes, str], dict[bytes, list[tuple[bytes, str]]]]:
    """All is in bytes, because MicroPython is slow to make a string."""
    whole: dict[bytes, str] = {}
    stems: dict[bytes, list[tuple[bytes, str]]] = {}
    for line in _WORDS.encode("utf-8").strip().split(b"\n"):
        name, *words = line.split()
        tag = name.decode("utf-8")
        for word in words:
            if word.endswith(b"*"):
                stems.setdefault(word[:3], []).append((word[:-1], tag))
            else:
                whole[word] = tag
    return whole, stems


_WHOLE, _STEMS = _index()


def _tag_of(word: bytes) -> str:
    if word[:1].isdigit():
        return "number"
    for stem, tag in () if word in _WHOLE else _STEMS.get(word[:3], ()):
        if word.startswith(stem):
            return tag
    return _WHOLE.get(word, "")


def _small(text: str) -> bytes:
    data = bytearray(text.replace("Ё", "е").replace("ё", "е").replace("Δ", "δ").lower(), "utf-8")
    for at in range(len(data) - 1 if len(data) != len(text) else 0):
        if data[at] == 0xD0 and 0x90 <= data[at + 1] < 0xB0:  # a Cyrillic capital
            data[at], data[at + 1] = (
                (0xD0, data[at + 1] + 0x20) if data[at + 1] < 0xA0 else (0xD1, data[at + 1] - 0x20)
            )
    return bytes(data)


def _words(data: bytes) -> list[bytes]:
    """Runs of letters, and numbers. A slash outside a number is the word "per"."""
    found, start, end = [], 0, len(data)
    while start < end:
        at = start + 1
        if data[start] > 127 or 97 <= data[start] <= 122:
            while at < end and (data[at] > 127 or 97 <= data[at] <= 122):
                at += 1
            if at < end and data[at] == _THREE and data[start:at] in _CUBED:
                at += 1
            found.append(data[start:at])
        elif 48 <= data[start] <= 57:
            while at < end and (
                48 <= data[at] <= 57
                or (data[at] in (44, 46, _SLASH) and data[at + 1 : at + 2].isdigit())
                or data[at : at + 4] == b" 000"
            ):
                at += 1
            found.append(data[start:at])
        elif data[start] == _SLASH:
            found.append(b"per")
        start = at
    return found


def read(text: str) -> tuple[list[bytes], list[str]]:
    """A text's words, and the tag of each: "" if it is not known."""
    data = _small(text.replace("10³", " thousand ").replace("10^3", " thousand "))
    for old, new in _SPELT:
        data = data.replace(old, new)
    words = [word for word in _words(data) if word not in _FILLERS]
    tags = [_tag_of(word) for word in words]
    for at, word in enumerate(words):
        if word == b"in":  # "level in mm" is not in inches
            after = tags[at + 1] if at + 1 < len(tags) else "end"
            is_unit = after in ("end", "volume", "level", "ullage", "ft", "times", "per", "trim")
            is_unit = is_unit and not (after == "ft" and tags[at - 1] in ("level", "gauge", ""))
            tags[at] = "in" if is_unit or at and tags[at - 1] == "ft" else "within"
    return words, tags


def is_unit(tag: str) -> bool:
    return tag in LEVEL_UNITS or tag in VOLUME_UNITS or tag == "usgal"


def units_at(tags: "Sequence[str]") -> list[tuple[int, str]]:
    """Each unit that is named, with the place of its first word. "gal" may be either gallon."""
    found = []
    for at, tag in enumerate(tags):
        if not is_unit(tag):
            continue
        before = tags[at - 1] if at else ""
        is_cubed = "cubic" in (before, "".join(tags[at + 1 : at + 2])) and tag in LEVEL_UNITS
        unit = _CUBES.get(tag, "") if is_cubed else tag
        if unit == "gal" and ("imperial" in tags) != ("us" in tags):
            unit = "usgal" if "us" in tags else "impgal"
        if unit:
            found.append((at - (before in ("cubic", "imperial", "us")), unit))
    return found


def is_same(unit: str, other: str) -> bool:
    """Whether two units of volume differ at most in name, or in which gallon they are."""
    is_gallon = unit.endswith("gal") and other.endswith("gal")
    return is_gallon or VOLUME_UNITS.get(unit, unit) == VOLUME_UNITS.get(other, other)


def dimension(unit: str) -> str:
    return "level" if unit in LEVEL_UNITS else "volume" if unit else ""
