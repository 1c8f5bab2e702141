from django.urls import path

from equipment.register.views import datasheets, documents, exchangers

app_name = "register"
urlpatterns = [
    path("search/", exchangers.search, name="search"),
    path("exchangers/", exchangers.exchanger_list, name="exchangers"),
    path("exchangers/add/", exchangers.exchanger_add, name="exchanger_add"),
    path("exchangers/<int:pk>/", exchangers.overview, name="exchanger"),
    path("exchangers/<int:pk>/edit/", exchangers.exchanger_edit, name="exchanger_edit"),
    path("exchangers/<int:pk>/history/", exchangers.exchanger_history, name="history"),
    path("exchangers/<int:pk>/plugs/add/", exchangers.plug_count_add, name="plug_count_add"),
    path("exchangers/<int:pk>/datasheet/", datasheets.datasheet, name="datasheet"),
    path("exchangers/<int:pk>/datasheet/<int:revision>/", datasheets.datasheet, name="datasheet_revision"),
    path("exchangers/<int:pk>/datasheet/<int:revision>.pdf", datasheets.datasheet_as_pdf, name="datasheet_pdf"),
    path("exchangers/<int:pk>/datasheet/edit/<slug:slug>/", datasheets.section_edit, name="section_edit"),
    path("exchangers/<int:pk>/documents/", documents.document_list, name="documents"),
    path("exchangers/<int:pk>/documents/add/", documents.document_add, name="document_add"),
    path("exchangers/documents/<int:pk>/", documents.document_detail, name="document"),
    path("exchangers/documents/<int:pk>/file/", documents.document_file, name="document_file"),
    path("exchangers/documents/<int:pk>/preview/", documents.document_preview, name="document_preview"),
    path("exchangers/documents/<int:pk>/withdraw/", documents.document_withdraw, name="document_withdraw"),
    path("sites/process-units/<int:pk>/", exchangers.process_unit_edit, name="process_unit_edit"),
]
