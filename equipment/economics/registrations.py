from cmms import registry
from equipment.calculations.registry import register
from equipment.economics import panels
from equipment.economics.calculation import CLEANING_ECONOMICS
from equipment.economics.terms import terms_of_each
from equipment.economics.transfer import CLEANING_TERMS
from equipment.fouling import extensions

register(CLEANING_ECONOMICS)
registry.table_kinds[CLEANING_TERMS.name] = CLEANING_TERMS
registry.demo_steps.append(registry.DemoStep("cleaning terms", "equipment.economics.demo.build", while_serving=True))
extensions.terms_sources.append(terms_of_each)
extensions.tab_panels.append(registry.Panel("economics/panel.html", panels.on_fouling_tab, order=10))
