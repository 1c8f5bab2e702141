from django.utils.translation import gettext_lazy as _

from cmms import registry
from equipment.register import extensions
from inspections.records import methods, status
from inspections.thickness import rerating, summary
from inspections.thickness.component_transfer import COMPONENTS
from inspections.thickness.results import RESULTS
from inspections.thickness.transfer import METHOD, THICKNESS

methods.register(methods.Method(METHOD, _("UT thickness"), _("Walls and welds"), (RESULTS,)))
methods.concern_sources.append(summary.concerns)
extensions.rerating_listeners.append(rerating.refer_entered_minimums)
registry.table_kinds |= {kind.name: kind for kind in (COMPONENTS, THICKNESS)}
registry.demo_steps.append(
    registry.DemoStep("ten years of thickness surveys", "inspections.thickness.demo.build", while_serving=True)
)
extensions.tabs.append(extensions.Tab(_("Thickness"), "thickness:exchanger", order=42))
extensions.status_parts.append(extensions.StatusPart("thickness", summary.status_values, status.words))
