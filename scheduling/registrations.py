from cmms import registry
from equipment.register import extensions
from scheduling import panels
from scheduling.plan_transfer import PLANS
from scheduling.transfer import WORK_ORDERS

registry.menu.append(registry.MenuEntry("Work orders", "scheduling:orders", "clipboard-list", order=50))
registry.menu.append(registry.MenuEntry("Plans", "scheduling:plans", "calendar-clock", order=52))
registry.dashboard_panels += [
    registry.Panel("scheduling/panels/heartbeat.html", panels.heartbeat, order=0),
    registry.Panel("scheduling/panels/open_work.html", panels.open_work, order=30),
]
registry.table_kinds |= {kind.name: kind for kind in (PLANS, WORK_ORDERS)}
registry.demo_steps.append(registry.DemoStep("work orders", "scheduling.demo.build"))

extensions.tabs.append(extensions.Tab("Work orders", "scheduling:exchanger_orders", order=60))
extensions.overview_panels.append(registry.Panel("scheduling/panels/exchanger.html", panels.exchanger_work, order=20))
