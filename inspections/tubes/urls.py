from django.urls import path

from inspections.tubes import views

app_name = "tubes"
urlpatterns = [
    path("inspections/<int:pk>/tubes/", views.load_results, name="load"),
    path("exchangers/<int:pk>/tubes/", views.exchanger_tubes, name="exchanger"),
    path("exchangers/<int:pk>/tubes/<int:row>-<int:tube>/", views.tube_history, name="tube"),
    path("exchangers/<int:pk>/tubes/growth/", views.growth, name="growth"),
    path("exchangers/<int:pk>/tubes/generate/", views.layout_generate, name="layout_generate"),
    path("exchangers/<int:pk>/bundles/add/", views.bundle_replace, name="bundle_replace"),
    path("exchangers/bundles/<int:pk>/void/", views.bundle_void, name="bundle_void"),
]
