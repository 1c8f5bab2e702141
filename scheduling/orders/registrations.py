from django.utils.translation import gettext_lazy as _

from cmms import registry
from equipment.register import extensions
from inspections.records import methods
from scheduling.notices import mail
from scheduling.orders import concerns, news, panels
from scheduling.orders.transfer import POLICIES, WORK_ORDERS

registry.menu.append(registry.MenuEntry(_("Work orders"), "orders:orders", "clipboard-list", order=50))
registry.topbar_panels.append(registry.Panel("orders/panels/report_fault.html", lambda request: {}, order=10))
registry.dashboard_panels += [
    registry.Panel("orders/panels/open_work.html", panels.my_work, order=2),
    registry.Panel("orders/panels/open_work.html", panels.open_work, order=30),
]
registry.site_panels.append(registry.Panel("orders/panels/settings.html", panels.site_settings, order=40))
registry.table_kinds |= {kind.name: kind for kind in (POLICIES, WORK_ORDERS)}
mail.digest_sources.append(news.overdue_for_digest)
methods.defect_sources.append(concerns.awaited_inspections)

extensions.tabs.append(extensions.Tab(_("Work orders"), "orders:exchanger", order=60))
extensions.overview_panels.append(registry.Panel("orders/panels/exchanger.html", panels.exchanger_work, order=20))
