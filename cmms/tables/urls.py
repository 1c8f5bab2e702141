from django.urls import path

from cmms.tables import views

app_name = "tables"
urlpatterns = [
    path("import/", views.transfer, name="transfer"),
    path("import/<int:pk>/", views.review, name="review"),
    path("import/<int:pk>/file/", views.uploaded_file, name="file"),
    path("import/samples/<slug:kind>.csv", views.sample, name="sample"),
    path("export/<slug:kind>.<slug:file_format>", views.export, name="export"),
]
