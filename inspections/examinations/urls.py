from django.urls import path

from inspections.examinations import views

app_name = "examinations"
urlpatterns = [path("inspections/<int:pk>/results/", views.examination_edit, name="edit")]
