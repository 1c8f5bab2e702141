import hashlib
from io import BytesIO

import numpy as np
import pydicom
import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from inspections.radiography import services
from inspections.radiography.images import decode
from inspections.radiography.models import Indication, Radiograph, Shot
from inspections.radiography.tracking import weld_states
from inspections.records import workflow
from inspections.records.services import save_part
from inspections.thickness.services import Entry, set_readings
from tests.factories import TODAY, days_ago, system
from tests.files import pdf_text, png
from tests.inspections.support import MM, add_point, draft, standings
from tests.outside import reference_data

RAMP = np.arange(0, 4096, 4, dtype=np.uint16).reshape(32, 32)


@pytest.fixture
def weld(exchanger):
    return services.save_weld(exchanger, None, {"name": "LS-1", "thickness": 10 * MM}, by=system())


def shoot(record, weld, position, decision, **values):
    values = {"weld": weld, "position": position, "density": 2.5, "decision": decision, **values}
    return save_part(record, Shot(inspection=record), values, by=system())


def campaign(weld, age, **decisions):
    record = draft(weld.exchanger, "radiography", days_ago(age))
    for position, decision in decisions.items():
        shoot(record, weld, position, decision)
    return workflow.submit_inspection(record, by=system())


def dicom(photometric):
    dataset = pydicom.Dataset()
    dataset.SOPClassUID, dataset.SOPInstanceUID = (
        pydicom.uid.ComputedRadiographyImageStorage,
        pydicom.uid.generate_uid(),
    )
    dataset.set_pixel_data(RAMP, photometric, 12)
    dataset.save_as(buffer := BytesIO(), enforce_file_format=True)
    return buffer.getvalue()


def picture(file_format, values):
    Image.fromarray(values).save(buffer := BytesIO(), file_format)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content", [dicom("MONOCHROME2"), picture("TIFF", RAMP), picture("PNG", RAMP)], ids=["DICOM", "TIFF", "PNG"]
)
def test_a_deep_image_keeps_all_of_its_grey_levels(content):
    grey = decode(content).grey.ravel()
    assert (len(set(grey)), grey[0], grey[-1]) == (1024, 0, 65_535)


def test_monochrome1_is_inverted_and_jpeg_is_read():
    assert decode(dicom("MONOCHROME1")).grey[0, 0] == 65_535
    assert decode(picture("JPEG", (RAMP // 16).astype(np.uint8))).grey.shape == (32, 32)


@pytest.mark.parametrize("name", ["6154", "RG3_J2KI.dcm"])
def test_real_dicom_files_decode_inverted(name):
    path = reference_data(f"data/dicom/{name}")
    stored = pydicom.dcmread(path).pixel_array
    assert np.corrcoef(decode(path.read_bytes()).grey.ravel(), stored.ravel())[0, 1] == pytest.approx(-1)


@pytest.mark.parametrize(
    "content", [b"not an image", png()[:60], dicom("MONOCHROME2")[:-500], b"\0" * 128 + b"DICM"], ids=range(4)
)
def test_an_image_that_will_not_decode_is_named_and_not_kept(weld, pages, content):
    shot = shoot(draft(weld.exchanger, "radiography"), weld, "A", "")
    page = (
        pages("inspector")
        .post(f"/inspections/shots/{shot.pk}/images/add/", {"file": SimpleUploadedFile("film", content)})
        .text
    )
    assert "“film” cannot be decoded" in page
    assert not Radiograph.objects.exists()


def test_the_original_is_kept_with_its_checksum_and_goes_in_the_report(weld, pages):
    content, record, client = dicom("MONOCHROME1"), draft(weld.exchanger, "radiography"), pages()
    image = services.add_radiograph(shoot(record, weld, "A", "accepted"), "6154", content, by=system())
    assert b"".join(client.get(f"/inspections/radiographs/{image.pk}/original/")) == content
    assert len(client.get(f"/inspections/radiographs/{image.pk}/pixels/").content) == 2 * RAMP.size
    assert hashlib.sha256(content).hexdigest() in pdf_text(client.get(f"/inspections/{record.pk}/report.pdf").content)


def test_the_product_suggests_and_the_interpreter_decides_with_a_reason(weld, api):
    record = draft(weld.exchanger, "radiography")
    shot = shoot(record, weld, "A", "")
    save_part(record, Indication(shot=shot), {"start": 0.0, "length": 7 * MM}, by=system())
    assert api().get(f"/api/v1/shots/{shot.pk}/").data["reasons"] == [
        "#1: elongated, and 7 mm long where 6 mm is allowed."
    ]
    for decision, message in (
        ("", "needs the interpreter's decision"),
        ("reshoot", "Say why"),
        ("accepted", "Say why"),
    ):
        save_part(record, shot, {"decision": decision}, by=system())
        with pytest.raises(ValidationError, match=message):
            workflow.submit_inspection(record, by=system())
    save_part(record, shot, {"decision_note": "A film artefact"}, by=system())
    workflow.submit_inspection(record, by=system())
    with pytest.raises(ValidationError, match="judged by"):
        services.save_weld(weld.exchanger, weld, {"thickness": 30 * MM}, by=system())


def test_a_rejection_stands_through_its_repair_until_a_reshot_is_accepted(weld, exchanger):
    campaign(weld, 9, A="rejected", B="accepted")
    assert standings(exchanger) == [("Welds", "alarm")]
    services.record_repair(weld, {"position": "a", "date": days_ago(7), "description": "Rewelded"}, by=system())
    assert standings(exchanger) == [("Welds", "warning")]
    campaign(weld, 6, A="reshoot")
    assert standings(exchanger) == [("Welds", "warning")]
    campaign(weld, 5, A="rejected")
    assert standings(exchanger) == [("Welds", "alarm")]
    campaign(weld, 4, A="accepted")
    assert standings(exchanger) == [("Welds", "alarm")]
    services.record_repair(weld, {"position": "A", "date": days_ago(3), "description": "Rewelded"}, by=system())
    campaign(weld, 2, A="accepted")
    assert standings(exchanger) == []


def test_without_a_repair_a_rejection_is_set_aside_only_with_a_reason(weld, exchanger):
    campaign(weld, 9, A="rejected")
    record = draft(exchanger, "radiography")
    shoot(record, weld, "A", "accepted", decision_note="The first film was scratched")
    workflow.submit_inspection(record, by=system())
    assert standings(exchanger) == []


def test_a_failed_spot_calls_for_two_more_at_new_places(weld, exchanger):
    services.save_weld(exchanger, weld, {"extent": "spot"}, by=system())
    owed = []
    for age, decisions in [
        (9, {"A": "rejected", "B": "accepted"}),
        (8, {"A": "accepted", "C": "accepted"}),
        (7, {"D": "accepted"}),
    ]:
        campaign(weld, age, **decisions)
        owed.append(weld_states(exchanger)[0].spots_owed)
    assert owed == [2, 1, 0]


def test_a_profile_shot_gives_a_thickness_reading(exchanger):
    record = draft(exchanger, "radiography", TODAY)
    set_readings(record, {add_point(exchanger): Entry([4 * MM])}, by=system())
    workflow.submit_inspection(record, by=system())
    assert standings(exchanger) == [("Wall thickness", "alarm")]


def test_a_correction_has_its_own_copy_of_shots_indications_and_images(weld, cast):
    record = draft(weld.exchanger, "radiography")
    shot = shoot(record, weld, "A", "rejected")
    save_part(record, Indication(shot=shot), {"kind": "crack", "start": 0.0, "length": 0.003}, by=system())
    services.add_radiograph(shot, "a.png", png(), by=system())
    workflow.approve_inspection(workflow.submit_inspection(record, by=system()), by=cast.inspector)
    twin = workflow.correct_inspection(record, "Position", by=cast.inspector).shots.get()
    assert (twin.indications.get().kind, twin.images.count(), shot.indications.count(), twin == shot) == (
        "crack",
        1,
        1,
        False,
    )
