from typing import Any

from django.forms import modelform_factory
from django.http import Http404, HttpResponse

from cmms.pages.actions import Request
from cmms.pages.forms import RecordForm
from inspections.examinations.results import MODELS, examination_of
from inspections.records.views.parts import part_page
from inspections.records.views.records import get_inspection


def examination_edit(request: Request, pk: int) -> HttpResponse:
    inspection = get_inspection(request, pk)
    if inspection.method not in MODELS:
        raise Http404
    model = MODELS[inspection.method]
    examination = examination_of(inspection) or model(inspection=inspection)
    form: Any = modelform_factory(model, RecordForm, model.field_names())
    return part_page(request, examination, form(request, instance=examination))
