from django.urls import path

from scheduling import plan_views, views

app_name = "scheduling"
urlpatterns = [
    path("plans/", plan_views.plan_list, name="plans"),
    path("plans/add/", plan_views.plan_add, name="plan_add"),
    path("plans/<int:pk>/", plan_views.plan_detail, name="plan"),
    path("plans/<int:pk>/edit/", plan_views.plan_edit, name="plan_edit"),
    path("work-orders/", views.order_list, name="orders"),
    path("work-orders/check/", views.check_now, name="check_now"),
    path("work-orders/<int:pk>/", views.order_detail, name="order"),
    path("work-orders/<int:pk>/plan/", views.order_plan, name="order_plan"),
    path("work-orders/<int:pk>/complete/", views.order_complete, name="order_complete"),
    path("work-orders/<int:pk>/cancel/", views.order_cancel, name="order_cancel"),
    path("exchangers/<int:pk>/work-orders/", views.exchanger_orders, name="exchanger_orders"),
    path("exchangers/<int:pk>/work-orders/raise/", views.order_raise, name="order_raise"),
]
