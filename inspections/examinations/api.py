"""A route for each kind of examination, such as /examinations/pressuretest/."""

from cmms.api.base import Serializer, router
from inspections.examinations.models import EXAMINATIONS
from inspections.records.api import RecordPartApi

for model in EXAMINATIONS:
    meta = type("Meta", (), {"model": model, "fields": ["id", "inspection", *model.field_names()]})
    serializer = type(f"{model.__name__}Serializer", (Serializer,), {"Meta": meta})
    about = f"The results of a record whose method is {' or '.join(f'`{key}`' for key in model.methods)}."
    attributes = {"queryset": model.objects.all(), "serializer_class": serializer, "__doc__": about}
    router.register(
        f"examinations/{model._meta.model_name}", type(f"{model.__name__}Api", (RecordPartApi,), attributes)
    )
