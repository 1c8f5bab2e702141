import pytest

from equipment.engineering.materials import Family, family_of, resolve


@pytest.mark.parametrize(
    ("family", "spellings"),
    [
        (Family.CARBON_STEEL, ["SA-179", "A516 Gr.70", "acero al carbono", "SA-213 T5", "CS", "SA214"]),
        (Family.AUSTENITIC, ["TP316L", "304 SS", "SA-213 TP321", "SS316", "SA213TP316L", "316 Ti", "UNS S31603"]),
        (Family.DUPLEX, ["SA-789 S32205", "UNS S31803", "2507"]),
        (Family.FERRITIC, ["SA-268 TP439", "410 SS"]),
        (Family.COPPER_NICKEL, ["UNS C70600", "SB-111 C71500", "90/10 Cu-Ni"]),
        (Family.BRASS, ["admiralty", "SB-111 C44300", "aluminium brass", "Latón"]),
        (Family.NICKEL_ALLOY, ["Monel", "Alloy 825", "N06625"]),
        (Family.TITANIUM, ["SB-338 Gr 2", "Titanio", "SB338Gr2"]),
        (Family.COPPER, ["Copper", "C12200"]),
        (None, ["", "steel", "SA-213", "graphite", "stainless steel", "aluminium bronze"]),
    ],
)
def test_materials_as_datasheets_spell_them(family, spellings):
    assert [family_of(text) for text in spellings] == [family] * len(spellings)


@pytest.mark.parametrize(
    ("text", "families", "unknown"),
    [
        ("SA-516 Gr.70 N + 316L clad", {Family.CARBON_STEEL, Family.AUSTENITIC}, ""),
        ("Galvanized carbon steel", {Family.CARBON_STEEL, Family.GALVANISED}, ""),
        ("SB-111 C68700 aluminium brass", {Family.BRASS}, ""),
        ("Copper-nickel 90/10", {Family.COPPER_NICKEL}, ""),
        ("316L stainless steel, seamless", {Family.AUSTENITIC}, ""),
        ("Monel 400", {Family.NICKEL_ALLOY}, ""),
        ("Nitrile rubber", {Family.NBR}, ""),
        ("CS, epoxy coated", {Family.CARBON_STEEL}, "epoxy coated"),
        ("SA-516 with C61400 overlay", {Family.CARBON_STEEL}, "c61400"),
        ("acero inoxidable", {Family.AUSTENITIC, Family.DUPLEX, Family.FERRITIC}, "stainless"),
        ("Viton", set(), "viton"),
    ],
)
def test_everything_that_is_named_is_wetted(text, families, unknown):
    assert (set(resolve(text).families), resolve(text).unknown) == (families, unknown)
