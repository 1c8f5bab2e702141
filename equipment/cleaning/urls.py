from django.urls import path

from equipment.cleaning.views import advice, cleanings, solvents

app_name = "cleaning"
urlpatterns = [
    path("exchangers/<int:pk>/cleanings/", cleanings.cleaning_list, name="cleanings"),
    path("exchangers/<int:pk>/cleanings/add/", cleanings.cleaning_add, name="cleaning_add"),
    path("exchangers/cleanings/<int:pk>/void/", cleanings.cleaning_void, name="cleaning_void"),
    path("exchangers/<int:pk>/cleanings/advisor/", advice.advisor, name="advisor"),
    path("exchangers/<int:pk>/cleanings/procedure.pdf", advice.procedure, name="procedure"),
    path("exchangers/<int:pk>/deposit-samples/add/", advice.sample_add, name="sample_add"),
    path("exchangers/deposit-samples/<int:pk>/void/", advice.sample_void, name="sample_void"),
    path("solvents/", solvents.matrix, name="solvents"),
    path("solvents/<int:pk>/", solvents.matrix, name="matrix"),
    path("solvents/<int:pk>/edit/", solvents.matrix_edit, name="matrix_edit"),
]
