import cmms.api.urls  # noqa: F401, since it imports every app's routes
from cmms.api.base import router
from equipment.cleaning.services import log_cleaning
from tests.factories import TODAY, system


def test_every_field_that_is_declared_read_only_is():
    serializers = [getattr(viewset, "serializer_class", None) for _, viewset, _ in router.registry]
    declared = [
        (serializer, name)
        for serializer in serializers
        for name in getattr(getattr(serializer, "Meta", None), "read_only_fields", ())
    ]
    assert declared
    assert [(each.__name__, name) for each, name in declared if not each().fields[name].read_only] == []


def test_posting_a_cleaning_again_cannot_void_it(exchanger, api):
    log_cleaning(exchanger, {"date": TODAY}, by=system())
    api("technician").post("/api/v1/cleanings/", {"exchanger": exchanger.pk, "date": TODAY, "voided_because": "x"})
    assert exchanger.cleanings.in_force().count() == 1


def test_an_order_is_raised_from_an_exchanger_alone(exchanger, api):
    assert api().post("/api/v1/work-orders/", {"exchanger": exchanger.pk}).status_code == 201
