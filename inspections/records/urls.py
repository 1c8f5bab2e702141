from django.urls import path

from cmms.attachments.views import photo_file
from inspections.records.models import Finding, Photo
from inspections.records.views import parts, records, steps

app_name = "records"
urlpatterns = [
    path("inspections/", records.inspection_list, name="inspections"),
    path("inspections/attention/", records.concern_list, name="concerns"),
    path("inspections/<int:pk>/", records.inspection_detail, name="inspection"),
    path("inspections/<int:pk>/edit/", records.inspection_edit, name="inspection_edit"),
    path("inspections/<int:pk>/report.pdf", records.inspection_report, name="report"),
    path("inspections/<int:pk>/submit/", steps.submit, name="submit"),
    path("inspections/<int:pk>/approve/", steps.approve, name="approve"),
    path("inspections/<int:pk>/return/", steps.with_reason, {"step": steps.RETURN}, name="return"),
    path("inspections/<int:pk>/correct/", steps.with_reason, {"step": steps.CORRECT}, name="correct"),
    path("inspections/<int:pk>/void/", steps.with_reason, {"step": steps.VOID}, name="void"),
    path("inspections/<int:pk>/accept-lapse/", steps.with_reason, {"step": steps.ACCEPT_LAPSE}, name="accept_lapse"),
    path("inspections/<int:pk>/findings/add/", parts.finding_add, name="finding_add"),
    path("inspections/<int:pk>/photos/add/", parts.photo_add, name="photo_add"),
    path("inspections/findings/<int:pk>/", parts.finding_edit, name="finding_edit"),
    path("inspections/findings/<int:pk>/close/", parts.finding_close, name="finding_close"),
    path("inspections/findings/<int:pk>/remove/", parts.part_remove, {"model": Finding}, name="finding_remove"),
    path("inspections/photos/<int:pk>/", photo_file, {"model": Photo}, name="photo"),
    path("inspections/photos/<int:pk>/remove/", parts.part_remove, {"model": Photo}, name="photo_remove"),
    path("inspections/referrals/<int:pk>/confirm/", steps.confirm_referral, name="referral_confirm"),
    path("exchangers/<int:pk>/inspections/", records.exchanger_inspections, name="exchanger"),
    path("exchangers/<int:pk>/inspections/add/", records.inspection_add, name="inspection_add"),
    path("sites/<int:pk>/inspections/", records.settings_edit, name="settings"),
]
