from django.utils.translation import gettext_lazy as _

from cmms import registry
from scheduling.orders.panels import order_panels
from scheduling.orders.reopening import after_reopening
from scheduling.shutdowns import services, views

registry.menu.append(registry.MenuEntry(_("Shutdowns"), "shutdowns:shutdowns", "power", order=53))
order_panels.append(registry.Panel("shutdowns/of_order.html", views.of_order, order=20))
after_reopening.append(services.release_if_left_behind)
