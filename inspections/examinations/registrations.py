from django.utils.translation import gettext_lazy as _

from cmms import registry
from inspections.examinations import results
from inspections.records import methods

_RESULTS = (results.ExaminationResults(),)

for key, model in results.MODELS.items():
    methods.register(methods.Method(key, _(model.methods[key]), _("Other methods"), _RESULTS, model.needs_instrument))
methods.defect_sources.append(results.concerns)
registry.demo_steps.append(
    registry.DemoStep("other examinations", "inspections.examinations.demo.build", while_serving=True)
)
