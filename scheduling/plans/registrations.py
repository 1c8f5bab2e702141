from django.utils.translation import gettext_lazy as _

from cmms import registry
from scheduling.orders.completion import after_completion
from scheduling.orders.panels import order_panels
from scheduling.orders.reopening import after_reopening
from scheduling.plans import views
from scheduling.plans.reopening import take_back_dates
from scheduling.plans.transfer import PLANS
from scheduling.plans.undone import mark_undone

registry.menu.append(registry.MenuEntry(_("Plans"), "plans:plans", "calendar-clock", order=52))
registry.table_kinds[PLANS.name] = PLANS
order_panels.append(registry.Panel("plans/of_order.html", views.of_order, order=10))
after_completion.append(mark_undone)
after_reopening.append(take_back_dates)
