"""Deposits as people write them: "calcium carbonate 60 %, iron oxide 30 %, sulfides"."""

import re

from django.core.exceptions import ValidationError

from cmms.text import simplified
from equipment.cleaning import shipped

_ENTRY = re.compile(r"(?P<name>.*?)[\s:]*(?:(?P<share>\d+(?:\.\d+)?)\s*%?)?")
_MOST_IN_ALL = 102  # a laboratory's rounded shares can pass 100


def deposit_named(name: str) -> str:
    known = {simplified(slug).removesuffix("s"): slug for slug in shipped.deposits()}
    if slug := known.get(simplified(name).replace("sulph", "sulf").removesuffix("s")):
        return slug
    raise ValidationError(f"“{name}” is not one of the deposits: {', '.join(shipped.deposits())}.")


def parse_composition(text: str) -> dict[str, float | None]:
    """Each deposit, with its percentage where one is given."""
    found: dict[str, float | None] = {}
    for entry in filter(None, map(str.strip, re.split(r"[,;\n]", text))):
        match = _ENTRY.fullmatch(entry)
        assert match
        found[deposit_named(match["name"] or entry)] = float(match["share"]) if match["share"] else None
    if sum(share or 0 for share in found.values()) > _MOST_IN_ALL:
        raise ValidationError("The shares add up to more than 100 %.")
    return found


def deposits_in(text: str) -> list[str]:
    return [deposit for deposit, share in parse_composition(text).items() if share != 0]


def readable_composition(text: str) -> None:
    parse_composition(text)
