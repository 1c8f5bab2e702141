"""The family of a metal, from the way datasheets spell it."""

import re
import unicodedata
from enum import StrEnum


class Family(StrEnum):
    CARBON_STEEL = "carbon or low-alloy steel"
    FERRITIC = "ferritic or martensitic stainless steel"
    AUSTENITIC = "austenitic stainless steel"
    DUPLEX = "duplex stainless steel"
    COPPER = "copper"
    BRASS = "brass"
    COPPER_NICKEL = "copper-nickel"
    NICKEL_ALLOY = "nickel alloy"
    TITANIUM = "titanium"
    ALUMINIUM = "aluminium"

    @property
    def is_magnetic(self) -> bool:
        return self in (Family.CARBON_STEEL, Family.FERRITIC, Family.DUPLEX)


# The first that matches wins, so a grade comes before the product specification that it is made to.
_SPELLINGS = {
    Family.DUPLEX: r"duplex|2205|2507|s3(1803|2205|2750|2760|2304)|\bs?a ?(789|790)\b",
    Family.COPPER_NICKEL: r"c7(06|10|15)\d\d|cu ?ni|cupro ?ni|copper nickel|\b(90 10|70 30) (cu|copper)",
    Family.BRASS: r"brass|admiralty|laton|almirantazgo|muntz|c(2[36]0|44[345]|464|687)00",
    Family.NICKEL_ALLOY: r"monel|inconel|incoloy|hastelloy|nickel|niquel"
    r"|\balloy (400|600|625|800|825|c)|\bn(0\d|10)\d{3}\b",
    Family.TITANIUM: r"titani|\bti\b|\bs?b ?(338|265)\b|r5\d{4}",
    Family.FERRITIC: r"ferritic|martensitic|(\b|tp|ss|aisi)4(05|09|10|30|39|44|46)(s|ss)?\b|\bs4\d{4}\b|\bs?a ?268\b",
    Family.AUSTENITIC: r"austenitic"
    r"|(\b|tp|ss|aisi|f)(30[49]|31[067]|321|347|904)(l|h|ti|ln|ss|lss)?\b|\bs3[0-4]\d{3}\b",
    Family.ALUMINIUM: r"alumini?um|aluminio|\b(3003|5052|5083|6061)\b",
    Family.COPPER: r"copper|cobre|c1[0-4]\d00",
    Family.CARBON_STEEL: r"carbon steel|mild steel|al carbono?|\bcs\b|cr ?mo|\b[tpf](5|9|11|12|22)\b"
    r"|\bs?a ?(36|53|105|106|178|179|192|210|214|266|283|285|333|334|350|387|515|516|537)(?!\d)",
}


def family_of(material: str) -> Family | None:
    """
    >>> family_of("SA-213 TP316L"), family_of("unobtainium")
    (<Family.AUSTENITIC: 'austenitic stainless steel'>, None)
    """
    plain = unicodedata.normalize("NFKD", material).encode("ascii", "ignore").decode().lower()
    words = " ".join(re.findall(r"[a-z0-9]+", plain))
    return next((family for family, pattern in _SPELLINGS.items() if re.search(pattern, words)), None)
