"""Read a unit as an engineer types it.

pint does the arithmetic, but cannot take this text directly: to it a `bbl` is 31.5 gallons, a `mil`
is an angle, `C` is a charge, and W/m²·K has kelvin on top.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

from cmms.units.definitions import DEFINITIONS

# Each spelling, in lower case, and what it can mean. The quantity being read settles which.
# untranslated: spellings that are read, and never shown
_SYMBOLS: dict[str, tuple[str, ...]] = {
    spelling: tuple(meanings.split())
    for spellings, meanings in {
        "kg kgs": "kg kgf",
        "kgf kp": "kgf",
        "g": "g",
        "t tonne tonnes te mt tm": "tonne",
        "lb lbs lbm": "lb lbf",
        "lbf": "lbf",
        "klb klbs": "kilopound",
        "s sec secs second seconds seg segundos": "s",
        "ms msec millisecond milliseconds": "millisecond",
        "min mins minute minutes minuto minutos": "min",
        "h hr hrs hour hours hora horas": "hour",
        "d day days dia dias": "day",
        "y yr year ano": "year",
        "mpy": "thou/year",
        "m": "m",
        "mm millimeter millimeters millimetre millimetres": "mm",
        "cm": "cm",
        "um μm": "micrometer",
        'in inch inches pulg plg pulgada pulgadas " ″ ′′ ”': "inch",
        "ft feet foot pie pies": "ft",
        "mil mils thou milesimas milésimas": "thou",
        "sqft": "ft**2",
        "sqm": "m**2",
        "l lt lts ltr litre litres liter liters litro litros": "liter",
        "ml cc": "milliliter",
        "dm": "decimeter",
        "gal usgal gallon gallons": "gallon",
        "bbl bbls barrel barrels": "oil_barrel",
        "kbbl": "kilooil_barrel",
        "kl": "kiloliter",
        "cmh m3h m3hr": "m**3/hour",
        "kgph": "kg/hour",
        "cmh2o": "cmH2O",
        "mh2o mca": "meter_H2O",
        "gpm usgpm": "gallon/min",
        "gph": "gallon/hour",
        "lpm lmin": "liter/min",
        "lph": "liter/hour",
        "lps": "liter/s",
        "bpd bpsd bopd": "oil_barrel/day",
        "bph": "oil_barrel/hour",
        "kbpd": "kilooil_barrel/day",
        "cfm acfm": "ft**3/min",
        "tph": "tonne/hour",
        "pph": "lb/hour",
        "kpph": "kilopound/hour",
        "k c": "kelvin",
        "f r": "rankine",
        "j": "J",
        "kj": "kJ",
        "mj": "MJ",
        "gj": "GJ",
        "cal": "cal_it",
        "kcal": "kilocal_it",
        "mcal": "megacal_it",
        "gcal": "gigacal_it",
        "btu": "Btu_it",
        "kbtu": "kiloBtu_it",
        "mmbtu": "megaBtu_it",
        "kwh": "kWh",
        "mwh": "MWh",
        "w": "W",
        "kw": "kW",
        "mw": "MW",
        "n": "N",
        "kn": "kN",
        "pa": "Pa",
        "hpa": "hPa",
        "kpa": "kPa",
        "mpa": "MPa",
        "bar bars": "bar",
        "mbar": "mbar",
        "psi": "psi",
        "ksi": "ksi",
        "atm": "atm",
        "mmhg torr": "mmHg",
        "inhg": "inHg",
        "mmh2o mmwc mmwg mmca": "mmH2O",
        "inh2o inwc inwg": "inH2O",
        "cp": "centipoise",
        "% percent pct": "percent",
    }.items()
    for spelling in spellings.split()
}
_LONGEST_FIRST = sorted(_SYMBOLS, key=len, reverse=True)
_TEMPERATURE_NAMES = {
    "celsius": "c",
    "celcius": "c",
    "centigrade": "c",
    "centigrados": "c",
    "centígrados": "c",
    "fahrenheit": "f",
    "kelvin": "k",
    "rankine": "r",
}
_TEMPERATURE_SCALES = {"k": (1.0, 0.0), "c": (1.0, 273.15), "f": (5 / 9, 459.67 * 5 / 9), "r": (5 / 9, 0.0)}
_PRESSURE_SUFFIX = re.compile(r"(.+?)[ _-]*(gauge|man|g|absolute|abs|a|diff|d)")
_MAX_LENGTH = 40


def temperature_scale(text: str) -> tuple[float, float] | None:
    """Scale and offset to kelvin.

    >>> temperature_scale("ºC")
    (1.0, 273.15)
    """
    return _TEMPERATURE_SCALES.get(_tidy(text))


def factor(text: str, target: str) -> float | None:
    """How many `target` units (in pint's spelling) one `text` is; None if it is no such unit.

    >>> factor("kcal/h·m²·°C", "W/m**2/K")
    1.163
    """
    tidy = _tidy(text)
    if not tidy or len(tidy) > _MAX_LENGTH:
        return None
    wanted = _registry().Unit(target)
    for expression in islice(_readings(tidy, sign=1), 64):
        unit = _registry().Quantity(1.0, expression)
        # Any ratio of like units is dimensionless, but only "%" is a share.
        if unit.dimensionality == wanted.dimensionality and (not unit.dimensionless or "percent" in expression):
            return float(f"{unit.to(wanted).magnitude:.15g}")
    return None


def pressure_factor(text: str) -> tuple[float, str] | None:
    """Pascals in the unit, and its mark: "g" for gauge, "a" for absolute, "d" for a difference, or ""."""
    if (plain := factor(text, "Pa")) is not None:
        return plain, ""
    marked = _PRESSURE_SUFFIX.fullmatch(_tidy(text))
    if marked and (scale := factor(marked[1], "Pa")) is not None:
        return scale, "g" if marked[2] == "man" else marked[2][0]
    return None


def _tidy(text: str) -> str:
    # NFKC turns ² into 2 and ℃ into °C, but also º into a letter, so that goes first.
    # A degree sign that has been through the wrong code page is still one.
    text = re.sub("Â(?=[°º²³µ·])", "", re.sub("^(?:[\ufffd?øØ¡∞*']|ï¿½)+(?= ?[CF]$)", "°", text.strip()))
    text = unicodedata.normalize("NFKC", re.sub("[º˚⁰ᵒ]", "°", text)).lower().replace("−", "-")
    for name, letter in _TEMPERATURE_NAMES.items():
        text = text.replace(name, letter)
    text = re.sub(r"°|(degrees?|grados?|deg)[._ ]*|\bo(?=[cf]\b)", " ", text)
    # In lower case this would be megapascal seconds.
    text = re.sub(r"\bmpa[ .*·⋅-]*s\b", "cp", text)
    text = re.sub(r"\b(in|mm|cm|m)\.? ?(?:h2o|w\.? ?[cg]\b\.?)", r"\1h2o", re.sub(r"\bus (?=g)", "us", text))
    text = re.sub(r"^b/d$", "bpd", text)
    text = re.sub(r"^(kg|lb|g|t|m3|l)_(?=(s|min|h|hr|d)$)", r"\1/", text)
    text = re.sub(r"\bsq[. ]+", "sq", text.replace(" per ", "/").replace("**", "^"))
    return re.sub(r"[\s*·⋅•×.()\[\]]+|-(?!\d)", " ", text).strip()


def _readings(text: str, sign: int) -> Iterator[str]:
    """Every way to split the text into symbols. All that follows a slash is below the line."""
    text = text.lstrip()
    if not text:
        yield "1"
    elif text.startswith(("/", "1/")):
        yield from _readings(text.partition("/")[2], sign=-1)
    else:
        for spelling in _LONGEST_FIRST:
            if match := re.match(rf"{re.escape(spelling)}\^?(-?[1-4])?", text):
                for rest in _readings(text[match.end() :], sign):
                    power = sign * int(match[1] or 1)
                    yield from (f"({meaning})**{power} * {rest}" for meaning in _SYMBOLS[spelling])


@cache
def _registry() -> Any:
    import pint  # which most commands can do without

    return pint.UnitRegistry(DEFINITIONS.splitlines())
