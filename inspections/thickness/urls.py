from django.urls import path

from inspections.thickness.views import setup, surveys

app_name = "thickness"
urlpatterns = [
    path("inspections/<int:pk>/thickness/", surveys.grid, name="grid"),
    path("exchangers/<int:pk>/thickness/", surveys.exchanger_thickness, name="exchanger"),
    path("exchangers/<int:pk>/thickness/pins/", setup.pins, name="pins"),
    path("exchangers/<int:pk>/components/add/", setup.component_add, name="component_add"),
    path("exchangers/components/<int:pk>/", setup.component_edit, name="component_edit"),
    path("exchangers/components/<int:pk>/replace/", setup.component_replace, name="component_replace"),
    path("exchangers/components/<int:pk>/points/add/", setup.points_add, name="points_add"),
    path("exchangers/replacements/<int:pk>/void/", setup.replacement_void, name="replacement_void"),
    path("exchangers/points/<int:pk>/", surveys.point_detail, name="point"),
    path("exchangers/points/<int:pk>/edit/", setup.point_edit, name="point_edit"),
    path("exchangers/points/<int:pk>/override/", setup.point_override, name="point_override"),
    path("exchangers/points/<int:pk>/retire/", setup.point_retire, name="point_retire"),
    path("exchangers/points/<int:pk>/restore/", setup.point_restore, name="point_restore"),
]
