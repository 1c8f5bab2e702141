import re
from itertools import product

import pytest
from django.core.exceptions import ValidationError

from equipment.engineering import tema
from equipment.register import schematic
from equipment.register.models import Datasheet, Exchanger
from equipment.register.sections import DATASHEET_FIELDS, SECTIONS
from equipment.register.services import revise_datasheet
from tests.factories import system
from tests.files import pdf_text


def current():
    return Exchanger.objects.get().datasheet


def open_section(client, exchanger, slug):
    """The form's address, and the values that a browser would send back untouched."""
    url = f"/exchangers/{exchanger.pk}/datasheet/edit/{slug}/"
    form = client.get(url).context["form"]
    return url, {field.name: field.value() for field in form if field.value() is not None} | {"unit_system": form.units}


def test_every_field_is_in_a_section():
    editable = [field.name for field in Datasheet._meta.fields if field.editable and not field.primary_key]
    assert sorted(editable) == sorted(DATASHEET_FIELDS)


def test_an_edit_makes_a_revision_and_the_history_shows_before_and_after(exchanger, pages):
    client = pages()
    url, values = open_section(client, exchanger, "thermal")
    client.post(url, values | {"u_clean": "550", "note": "Retubed"})
    assert [(each.revision, each.u_clean) for each in exchanger.datasheets.all()] == [(1, 550), (0, 500)]
    page = client.get(f"/exchangers/{exchanger.pk}/history/").text
    assert re.search(r"revision 1: Retubed.*?planner, 2026-06-30.*?<td>500 W/m²K</td><td>550 W/m²K", page, re.DOTALL)


@pytest.mark.parametrize(
    ("units", "shown", "typed", "stored"), [("us", "88.05509", "100", 567.8263), ("metric", "429.9226", "1000", 1163)]
)
def test_forms_are_in_the_users_units(exchanger, pages, cast, units, shown, typed, stored):
    cast.planner.units = units
    cast.planner.save()
    url, values = open_section(pages(), exchanger, "thermal")
    assert values["u_clean"] == shown
    cast.planner.units = "si"  # in another tab, while the form is open
    cast.planner.save()
    pages().post(url, values | {"u_service": typed})
    assert (current().u_clean, current().u_service) == (500, pytest.approx(stored))


@pytest.mark.parametrize("slug", SECTIONS)
def test_saving_a_section_untouched_changes_nothing(exchanger, pages, cast, slug):
    nozzles = [{"mark": "N1", "service": "Inlet", "size": "8 in", "rating": ""}]
    revise_datasheet(
        exchanger, {"hot_cp_table": [[300.0, 2000.123456]], "hot_in": 400.0, "nozzles": nozzles}, by=system()
    )
    cast.planner.units = "us"
    cast.planner.save()
    assert pages().post(*open_section(pages(), exchanger, slug)).status_code == 302
    assert current().revision == 1


def test_nozzles_are_edited_as_rows(exchanger, pages):
    url, values = open_section(pages(), exchanger, "nozzles")
    blank = {f"mark-{row}": "" for row in range(6)}
    pages().post(url, values | blank | {"mark-2": "N1", "size-2": "8 in"})
    assert current().nozzles == [{"mark": "N1", "service": "", "size": "8 in", "rating": ""}]


def test_the_second_of_two_editors_is_told_and_keeps_what_they_typed(exchanger, pages):
    client = pages()
    url, values = open_section(client, exchanger, "thermal")
    revise_datasheet(exchanger, {"u_clean": 520.0}, by=system())
    refused = client.post(url, values | {"u_clean": "560"})
    assert "while you were editing" in refused.text
    assert 'value="560"' in refused.text
    assert 'name="based_on" value="1"' in refused.text
    assert current().u_clean == 520


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"tema_type": "BEU", "tube_passes": 3}, "tube_passes"),
        ({"tema_size": "23/37-192"}, "tema_size"),
        ({"tema_class": "X"}, "tema_class"),
        ({"hot_in": 350.0, "hot_out": 360.0}, "hot_out"),
        ({"tube_od": 0.019, "tube_wall": 0.01}, "tube_wall"),
        ({"hot_volume_flow": 0.1}, "hot_volume_flow"),
        ({"area": float("inf")}, "area"),
    ],
)
def test_what_cannot_be_is_refused(exchanger, change, field):
    with pytest.raises(ValidationError) as refusal:
        revise_datasheet(exchanger, change, by=system())
    assert list(refusal.value.message_dict) == [field]


def test_the_pdf_has_the_revision_asked_for_in_the_users_units(exchanger, pages, cast):
    revise_datasheet(exchanger, {"area": 200.0, "hot_fluid": "Petróleo <b>Δ"}, by=system())
    cast.planner.units = "us"
    cast.planner.save()
    old, new = (
        pdf_text(pages().get(f"/exchangers/{exchanger.pk}/datasheet/{number}.pdf").content) for number in (0, 1)
    )
    assert all(
        text in old for text in ("revision 0 (superseded)", "1,076.4 ft²", "floating head with a backing device")
    )
    assert all(text in new for text in ("2,152.8 ft²", "Petróleo <b>"))


def test_every_tema_type_has_a_schematic_of_its_own_that_fits_the_frame():
    drawings = set()
    for letters in product(tema.FRONT_HEADS, tema.SHELLS, tema.REAR_HEADS):
        shapes = schematic.draw(tema.TemaType(*letters), 2).shapes
        assert all(0 <= x <= schematic.WIDTH and 0 <= y <= schematic.HEIGHT for each in shapes for x, y in each.points)
        drawings.add(str(shapes))
    assert len(drawings) == 5 * 7 * 8


def test_the_api_creates_revises_filters_and_pages(api, north):
    client = api()
    created = client.post(
        "/api/v1/exchangers/", {"tag": "E-7", "site": north.pk, "process_unit": "CDU", "datasheet": {"area": 50}}
    )
    url = f"/api/v1/exchangers/{created.data['id']}/"
    assert client.post("/api/v1/exchangers/", {"tag": "e-7", "site": north.pk}).status_code == 400
    assert client.patch(url, {"datasheet": {"aera": 60}}).data == {"datasheet": {"aera": ["Unknown field."]}}
    assert client.patch(url, {"service": "Lost", "datasheet": {"tema_type": "XYZ"}}).status_code == 400
    revised = client.patch(url, {"datasheet": {"area": 60, "based_on": 0}}).data
    assert (revised["service"], revised["process_unit"], revised["datasheet"]["revision"]) == ("", "CDU", 1)
    assert [each["area"] for each in client.get(f"{url}datasheets/").data["results"]] == [60, 50]
    assert client.get(f"{url}history/").data["results"][0]["changes"] == {"area": [50, 60]}
    client.post("/api/v1/exchangers/", {"tag": "E-8", "site": north.pk, "kind": "plate"})
    assert [each["tag"] for each in client.get("/api/v1/exchangers/?kind=plate").data["results"]] == ["E-8"]
    assert client.get("/api/v1/exchangers/?page_size=1").data["next"]


def test_search_goes_straight_to_a_tag(exchanger, pages):
    assert pages().get("/search/?q= e-1").url == exchanger.get_absolute_url()
    assert exchanger.get_absolute_url() in pages().get("/search/?q=e-").text
