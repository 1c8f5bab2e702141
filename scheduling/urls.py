from django.urls import path

from scheduling import views

app_name = "scheduling"
urlpatterns = [
    path("work-orders/", views.order_list, name="orders"),
    path("work-orders/check/", views.check_now, name="check_now"),
    path("work-orders/<int:pk>/", views.order_detail, name="order"),
    path("work-orders/<int:pk>/plan/", views.order_plan, name="order_plan"),
    path("work-orders/<int:pk>/complete/", views.order_complete, name="order_complete"),
    path("work-orders/<int:pk>/cancel/", views.order_cancel, name="order_cancel"),
    path("exchangers/<int:pk>/work-orders/", views.exchanger_orders, name="exchanger_orders"),
    path("exchangers/<int:pk>/work-orders/raise/", views.order_raise, name="order_raise"),
]
