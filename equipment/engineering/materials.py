"""The families of material in a part, from the way datasheets spell them."""

import re
import unicodedata
from dataclasses import dataclass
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
    GALVANISED = "galvanised steel"
    ALUMINIUM = "aluminium"
    GLASS = "enamel or glass"
    NBR = "NBR"
    EPDM = "EPDM"

    @property
    def key(self) -> str:
        return self.name.lower()

    @property
    def is_magnetic(self) -> bool:
        return self in (Family.CARBON_STEEL, Family.GALVANISED, Family.FERRITIC, Family.DUPLEX)


_STAINLESS = (Family.AUSTENITIC, Family.DUPLEX, Family.FERRITIC)
# Each takes its words out before the next is tried, so "aluminium brass" is not also aluminium.
_SPELLINGS = {
    Family.DUPLEX: r"(super ?|lean )?duplex|(saf ?)?(2205|2507)|s3(1803|2205|2750|2760|2304|2101)"
    r"|s?a ?(789|790)|f5[135]",
    Family.COPPER_NICKEL: r"c7(06|10|15)\d\d|cu ?ni(\d+\w*)?|cupro ?ni\w*|copper nickel|cobre niquel"
    r"|(90 10|70 30) (cu|copper)( nickel| ni)?",
    Family.BRASS: r"((alumini?um|al|naval|admiralty|red|yellow) )?brass|admiralty|laton|almirantazgo|muntz|cuzn\w*"
    r"|c(2[368]0|365|44[345]|464|687)(00)?",
    Family.NICKEL_ALLOY: r"(monel|inconel|incoloy|hastelloy)( ?[a-z]? ?\d+)?|(nickel|niquel)( copper)?"
    r"|alloy (400|600|625|800h?|825|c ?\d*)|n(0\d|10)\d{3}",
    Family.FERRITIC: r"ferritic|martensitic|(tp|ss|aisi|f)?4(05|09|10|30|39|44|46)(s|ss)?|s4\d{4}|s?a ?268|13 ?cr",
    Family.AUSTENITIC: r"austenitic|(tp|ss|aisi|sus|f)?(30[49]|31[067]|321|347|904)(l|h| ?ti|ln|ss|lss)?"
    r"|s3[0-4]\d{3}|1 4(301|306|307|401|404|541|571)",
    Family.TITANIUM: r"titani\w+|ti|s?b ?(338|265|861|862)|r5\d{4}",
    Family.GALVANISED: r"galvani[sz]\w+|galv|zinc|hdg",
    Family.ALUMINIUM: r"alumini?um|aluminio|3003|5052|5083|6061",
    Family.COPPER: r"copper|cobre|cu|c1[0-4]\d00",
    Family.CARBON_STEEL: r"carbon steel|mild steel|low alloy|al carbono?|cs|c s|ltcs|kcs|cr ?mo|[tpf](5|9|11|12|22|91)"
    r"|s?a ?(36|53|105|106|178|179|192|210|214|266|283|285|333|334|350|387|515|516|537)[nb]?|k\d{5}",
    Family.GLASS: r"enamel\w*|glass|esmalt\w+|vidri\w+",
    Family.NBR: r"(nbr|nitrile|nitrilo|buna n)( rubber)?",
    Family.EPDM: r"epdm( rubber)?",
}
_SAYS_STAINLESS = r"stainless|inox\w*|ss"
# Words about a material's form or standard, which name no other material.
_FILLER = re.compile(
    r"steel|acero|metal|alloy|aleacion|uns|astm|asme|aisi|din|grade|grado|type|tipo|class|and|with|con|seamless|smls"
    r"|welded|erw|annealed|normali[sz]ed|killed|forged|plates?|pipe|tubes?|tubing|sheet|clad|cladding|overlay|lined"
    r"|weld|solid|inhibited|arsenical|spiral|wound|kammprofile|jacketed|double|faced|filled|filler|gaskets?|hot|dip"
    r"|dipped|nace|hic|pwht|bwg|min|wall|pure|commercially"
)


@dataclass(frozen=True)
class Material:
    families: tuple[Family, ...]
    unknown: str  # the words that may name something else


def plain_words(text: str) -> str:
    plain = "".join(each for each in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(each))
    return " ".join(re.findall(r"[^\W_]+", plain))


def take_out(pattern: str, words: str) -> tuple[str, int]:
    """The words without the pattern's matches, and how many there were."""
    return re.subn(rf"\b(?:{pattern})\b", "|", words)


def resolve(text: str) -> Material:
    """Everything that is named, since a cladding or a filler is wetted as much as its base.

    >>> resolve("Spiral wound 316L, graphite")
    Material(families=(<Family.AUSTENITIC: 'austenitic stainless steel'>,), unknown='graphite')
    """
    words, families = re.sub(r"(?<=\d)(?=tp|gr)", " ", plain_words(text)), []
    for family, pattern in _SPELLINGS.items():
        words, found = take_out(pattern, words)
        families += [family] * bool(found)
    words, says_stainless = take_out(_SAYS_STAINLESS, words)
    names = re.findall(r"\b(?:alloy \d+|[a-z]\d{5}|[^\W\d]{3,}|[^\x00-\x7f]+)\b", words)
    unknown = [name for name in names if not _FILLER.fullmatch(name)]
    if says_stainless and not set(families) & set(_STAINLESS):
        # Whatever harms one kind may harm this one.
        return Material((*families, *_STAINLESS), " ".join(["stainless", *unknown]))
    return Material(tuple(families), " ".join(unknown) if families else plain_words(text))


def family_of(material: str) -> Family | None:
    """The main family, where it can be told.

    >>> family_of("SA-213 TP316L"), family_of("unobtainium")
    (<Family.AUSTENITIC: 'austenitic stainless steel'>, None)
    """
    found = resolve(material)
    return found.families[0] if found.families and not re.search("stainless|bronze|bronce", found.unknown) else None
