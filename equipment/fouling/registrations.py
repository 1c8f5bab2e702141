from django.utils.translation import gettext_lazy as _

from cmms import registry
from equipment.cleaning.extensions import recovery_sources
from equipment.fouling import assessments, panels, services, status
from equipment.fouling.tables import ExchangerStateColumn
from equipment.fouling.transfer import READINGS
from equipment.register import extensions

registry.menu.append(registry.MenuEntry(_("Fouling"), "fouling:fleet", "trending-up", order=20))
registry.dashboard_panels += [
    registry.Panel("fouling/panels/summary.html", panels.summary, order=10),
    registry.Panel("fouling/panels/attention.html", panels.attention, order=20),
]
registry.site_panels.append(registry.Panel("fouling/panels/settings.html", panels.site_settings, order=20))
registry.site_listeners.append(services.reassess_site)
registry.table_kinds[READINGS.name] = READINGS
registry.demo_steps.append(registry.DemoStep("two years of readings and cleanings", "equipment.fouling.demo.build"))

extensions.tabs += [
    extensions.Tab(_("Fouling"), "fouling:exchanger", order=10),
    extensions.Tab(_("Readings"), "fouling:readings", order=20),
]
extensions.overview_panels.append(registry.Panel("fouling/panels/condition.html", panels.condition, order=10))
extensions.list_columns.append(
    extensions.ListColumn(
        "assessment",
        ExchangerStateColumn(_("Fouling"), orderable=False),
        prepare=lambda exchangers: exchangers.select_related("assessment"),
    )
)
extensions.status_parts.append(extensions.StatusPart("fouling", status.values_of_each, status.words))
extensions.thermal_listeners.append(assessments.on_inputs_changed)
recovery_sources.append(
    lambda exchangers: {each: found.recoveries for each, found in assessments.current_assessments(exchangers).items()}
)
