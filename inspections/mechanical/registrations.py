from cmms import registry
from equipment.calculations.registry import register
from inspections.mechanical import concerns
from inspections.mechanical.entrance import ENTRANCE
from inspections.mechanical.saddles import SADDLES
from inspections.mechanical.tubesheet import TUBESHEET
from inspections.mechanical.velocity import EROSION_VELOCITY
from inspections.records import methods

methods.defect_sources.append(concerns.thin_walls)
register(TUBESHEET, SADDLES, ENTRANCE, EROSION_VELOCITY)
registry.demo_steps.append(
    registry.DemoStep("mechanical details", "inspections.mechanical.demo.build", while_serving=True)
)
