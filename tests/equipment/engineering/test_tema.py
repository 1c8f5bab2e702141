import pytest

from equipment.engineering.tema import TemaSize, TemaType


def test_a_type_is_explained_letter_by_letter():
    assert TemaType.parse(" bku ").explain() == [
        ("B", "front head", "bonnet (integral cover)"),
        ("K", "shell", "kettle"),
        ("U", "rear head", "U-tube bundle"),
    ]


@pytest.mark.parametrize(
    ("text", "part"), [("ZES", "front head"), ("AAS", "shell"), ("AEE", "rear head"), ("AE", "three")]
)
def test_a_wrong_letter_is_named(text, part):
    with pytest.raises(ValueError, match=part):
        TemaType.parse(text)


@pytest.mark.parametrize(("letters", "passes"), [("BEU", 1), ("BEU", 3), ("AEW", 4)])
def test_passes_that_cannot_be_built_are_refused(letters, passes):
    with pytest.raises(ValueError, match="passes"):
        TemaType.parse(letters).check_passes(passes)


@pytest.mark.parametrize(
    ("text", "tidy"), [("23-192", "23-192"), ("23 1/4 x 192", "23.25-192"), ("23/37-192", "23/37-192")]
)
def test_sizes(text, tidy):
    assert str(TemaSize.parse(text)) == tidy


@pytest.mark.parametrize("text", ["23", "0-192", "37/23-192", "big"])
def test_a_wrong_size_is_refused(text):
    with pytest.raises(ValueError, match="23"):
        TemaSize.parse(text)
