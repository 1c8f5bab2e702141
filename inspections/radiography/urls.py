from django.urls import path

from inspections.radiography import views
from inspections.radiography.models import Indication, Radiograph, Shot
from inspections.records.views.parts import part_remove

app_name = "radiography"
urlpatterns = [
    path("exchangers/<int:pk>/welds/", views.exchanger_welds, name="exchanger"),
    path("exchangers/<int:pk>/welds/add/", views.weld_add, name="weld_add"),
    path("exchangers/welds/<int:pk>/", views.weld_edit, name="weld_edit"),
    path("exchangers/welds/<int:pk>/repairs/add/", views.repair_add, name="repair_add"),
    path("inspections/<int:pk>/shots/add/", views.shot_add, name="shot_add"),
    path("inspections/shots/<int:pk>/", views.shot_edit, name="shot_edit"),
    path("inspections/shots/<int:pk>/remove/", part_remove, {"model": Shot}, name="shot_remove"),
    path("inspections/shots/<int:pk>/indications/add/", views.indication_add, name="indication_add"),
    path("inspections/shots/<int:pk>/images/add/", views.radiograph_add, name="radiograph_add"),
    path("inspections/indications/<int:pk>/remove/", part_remove, {"model": Indication}, name="indication_remove"),
    path("inspections/radiographs/<int:pk>/", views.viewer, name="viewer"),
    path("inspections/radiographs/<int:pk>/pixels/", views.pixels, name="pixels"),
    path("inspections/radiographs/<int:pk>/thumbnail/", views.thumbnail, name="thumbnail"),
    path("inspections/radiographs/<int:pk>/original/", views.original, name="original"),
    path("inspections/radiographs/<int:pk>/remove/", part_remove, {"model": Radiograph}, name="radiograph_remove"),
]
