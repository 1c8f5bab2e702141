from collections.abc import Callable
from functools import partial

from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _

from cmms.attachments.views import photo_file
from cmms.language import Words
from scheduling.orders import deferrals, workflow
from scheduling.orders.models import OrderPhoto, WorkOrder
from scheduling.orders.views import entries, lists, order, settings, steps


def _button(name: str, step: Callable[..., WorkOrder], done: Words) -> URLPattern:
    route = f"work-orders/<int:pk>/{name.replace('_', '-')}/"
    return path(route, steps.take_step, {"step": step, "done": done}, name=name)


app_name = "orders"
urlpatterns = [
    path("work-orders/", lists.order_list, name="orders"),
    path("work-orders/add/", lists.order_add, name="order_add"),
    path("work-orders/bulk/", lists.bulk_plan, name="bulk"),
    path("report-a-fault/", lists.fault_report, name="fault"),
    path("work-orders/<int:pk>/", order.order_page, name="order"),
    path("work-orders/<int:pk>/job-pack.pdf", order.order_pack, name="pack"),
    path("work-orders/<int:pk>/schedule/", steps.schedule, name="schedule"),
    path("work-orders/<int:pk>/plan/", steps.plan_cleaning, name="plan_cleaning"),
    path("work-orders/<int:pk>/hold/", steps.hold, name="hold"),
    path("work-orders/<int:pk>/complete/", steps.complete, name="complete"),
    path("work-orders/<int:pk>/reopen/", steps.reopen, name="reopen"),
    path("work-orders/<int:pk>/cancel/", steps.cancel, name="cancel"),
    path("work-orders/<int:pk>/defer/", steps.defer, name="defer"),
    _button("approve", workflow.approve_order, _("Approved {order}.")),
    _button("start", workflow.start_order, _("{order} is in progress.")),
    _button("close", workflow.close_order, _("Closed {order}.")),
    _button("clear_flag", workflow.clear_flag, _("Kept {order} as it is.")),
    _button("approve_deferral", partial(deferrals.decide_deferral, approve=True), _("Deferred {order}.")),
    _button("refuse_deferral", partial(deferrals.decide_deferral, approve=False), _("{order} keeps its date.")),
    path("work-orders/<int:pk>/labour/", entries.labour_add, name="labour_add"),
    path("work-orders/<int:pk>/spares/", entries.spare_set, name="spare_set"),
    path("work-orders/<int:pk>/costs/", entries.costs_edit, name="costs"),
    path("work-orders/<int:pk>/comments/", entries.comment_add, name="comment_add"),
    path("work-orders/<int:pk>/photos/add/", entries.photo_add, name="photo_add"),
    path("work-orders/labour/<int:pk>/remove/", entries.labour_remove, name="labour_remove"),
    path("work-orders/photos/<int:pk>/", photo_file, {"model": OrderPhoto}, name="photo"),
    path("exchangers/<int:pk>/work-orders/", lists.exchanger_orders, name="exchanger"),
    path("exchangers/<int:pk>/work-orders/raise/", lists.cleaning_raise, name="cleaning_raise"),
    path("exchangers/<int:pk>/policy/", settings.policy_edit, name="policy"),
    path("plans/templates/", settings.template_list, name="templates"),
    path("sites/<int:pk>/job-templates/", settings.template_list, name="site_templates"),
    path("sites/<int:pk>/job-templates/add/", settings.template_edit, name="template_add"),
    path("sites/<int:pk>/job-templates/<slug:template>/edit/", settings.template_edit, name="template_edit"),
    path("sites/<int:pk>/work/", settings.settings_edit, name="settings"),
]
