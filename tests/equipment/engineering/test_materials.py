import pytest

from equipment.engineering.materials import Family, family_of


@pytest.mark.parametrize(
    ("family", "spellings"),
    [
        (Family.CARBON_STEEL, ["SA-179", "A516 Gr.70", "acero al carbono", "SA-213 T5", "CS", "SA214"]),
        (Family.AUSTENITIC, ["TP316L", "304 SS", "SA-213 TP321", "SS316", "UNS S31603"]),
        (Family.DUPLEX, ["SA-789 S32205", "UNS S31803", "2507"]),
        (Family.FERRITIC, ["SA-268 TP439", "410 SS"]),
        (Family.COPPER_NICKEL, ["UNS C70600", "SB-111 C71500", "90/10 Cu-Ni"]),
        (Family.BRASS, ["admiralty", "SB-111 C44300", "aluminium brass", "Latón"]),
        (Family.NICKEL_ALLOY, ["Monel", "Alloy 825", "N06625"]),
        (Family.TITANIUM, ["SB-338 Gr 2", "Titanio"]),
        (Family.COPPER, ["Copper", "C12200"]),
        (None, ["", "steel", "SA-213", "graphite"]),
    ],
)
def test_materials_as_datasheets_spell_them(family, spellings):
    assert [family_of(text) for text in spellings] == [family] * len(spellings)
