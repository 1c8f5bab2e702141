from django.urls import path

from equipment.cleaning import views

app_name = "cleaning"
urlpatterns = [
    path("exchangers/<int:pk>/cleanings/", views.cleaning_list, name="cleanings"),
    path("exchangers/<int:pk>/cleanings/add/", views.cleaning_add, name="cleaning_add"),
    path("exchangers/cleanings/<int:pk>/void/", views.cleaning_void, name="cleaning_void"),
]
