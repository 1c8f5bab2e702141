from django.urls import path

from equipment.fouling.views import readings, tracker

app_name = "fouling"
urlpatterns = [
    path("fouling/", tracker.fleet, name="fleet"),
    path("exchangers/<int:pk>/fouling/", tracker.exchanger_fouling, name="exchanger"),
    path("exchangers/<int:pk>/fouling/clean-period/", tracker.clean_period_edit, name="clean_period"),
    path("exchangers/<int:pk>/fouling/clean-period/clear/", tracker.clean_period_clear, name="clean_period_clear"),
    path("exchangers/<int:pk>/fouling/<slug:day>/confirm/", tracker.detected_confirm, name="detected_confirm"),
    path("exchangers/<int:pk>/fouling/<slug:day>/dismiss/", tracker.detected_dismiss, name="detected_dismiss"),
    path("exchangers/<int:pk>/readings/", readings.reading_list, name="readings"),
    path("exchangers/<int:pk>/readings/add/", readings.reading_add, name="reading_add"),
    path("exchangers/readings/<int:pk>/withdraw/", readings.reading_withdraw, name="reading_withdraw"),
    path("sites/<int:pk>/fouling/", tracker.settings_edit, name="settings"),
]
