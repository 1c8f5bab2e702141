from django.utils.translation import gettext_lazy as _

from cmms import registry
from equipment.register import extensions
from inspections.radiography import tracking
from inspections.radiography.models import METHOD
from inspections.radiography.results import ShotResults
from inspections.records import methods
from inspections.thickness.results import RESULTS as THICKNESS

# A profile shot gives a thickness reading, so the record holds those too.
methods.register(methods.Method(METHOD, _("Radiography"), _("Walls and welds"), (ShotResults(), THICKNESS)))
methods.defect_sources.append(tracking.concerns)
registry.demo_steps.append(registry.DemoStep("radiographs", "inspections.radiography.demo.build", while_serving=True))
extensions.tabs.append(extensions.Tab(_("Welds"), "radiography:exchanger", order=46))
