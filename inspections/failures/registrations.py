from django.utils.translation import gettext_lazy as _

from cmms import registry
from equipment.register import extensions
from inspections.failures import concerns
from inspections.failures.transfer import FAILURES
from inspections.records import methods

registry.menu.append(registry.MenuEntry(_("Failures"), "failures:fleet", "triangle-alert", order=35))
registry.table_kinds[FAILURES.name] = FAILURES
registry.demo_steps.append(registry.DemoStep("failures", "inspections.failures.demo.build", while_serving=True))
methods.defect_sources.append(concerns.unrepaired)
extensions.tabs.append(extensions.Tab(_("Failures"), "failures:exchanger", order=48))
