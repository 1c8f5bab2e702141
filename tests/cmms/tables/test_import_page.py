import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from equipment.fouling.models import Reading

pytestmark = pytest.mark.usefixtures("exchanger")

HISTORIAN = b"Timestamp,TI101.PV\n2026-03-11 06:00,150\n"


def upload(client, content, kind="readings"):
    return client.post("/import/", {"kind": kind, "file": SimpleUploadedFile("march.csv", content)})


def test_a_file_is_stored_only_once_it_is_mapped_and_confirmed(pages):
    client = pages()
    review = upload(client, HISTORIAN).url
    assert "there is no “tag” column" in client.get(review).text.lower()
    choices = {"tag": "E-1", "columns_of": "/", "column-1": "time", "column-2": "hot_in", "unit-2": "°F"}
    assert "65.5556 °C" in client.post(review, choices).text
    assert not Reading.objects.exists()
    assert "1 created" in client.post(review, choices | {"confirm": ""}, follow=True).text
    assert Reading.objects.get().hot_in == pytest.approx(338.7056)


def test_a_bad_file_cannot_be_confirmed(pages):
    client = pages()
    review = upload(client, b"tag,time,hot_in [K]\nE-1,2026-03-11,400\nE-1,2026-03-12,hot\n").url
    assert "“hot” is not a number" in client.post(review, {"confirm": ""}).text
    assert not Reading.objects.exists()


def test_an_upload_is_its_senders_alone(pages):
    review = upload(pages(), HISTORIAN).url
    assert pages("administrator").get(review).status_code == 404


def test_a_role_is_offered_only_the_kinds_it_may_import(pages):
    assert "Select a valid choice" in upload(pages("technician"), b"tag\nE-2\n", "exchangers").text


def test_the_api_imports_files_too(api):
    values = {"kind": "readings", "tag": "E-1", "map": ["hot_in [degC]=TI101.PV"]}
    response = api().post("/api/v1/imports/", values | {"file": SimpleUploadedFile("a.csv", HISTORIAN)}, "multipart")
    assert (response.status_code, response.data["created"]) == (200, 1)
