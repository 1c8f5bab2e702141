from inspections.examinations.models.base import Examination
from inspections.examinations.models.opened import Borescope, FlangeOpening, PulledTube, Visual
from inspections.examinations.models.pressure import LeakTest, PressureTest
from inspections.examinations.models.running import Thermography, Vibration
from inspections.examinations.models.surface import HammerTest, MagneticParticle, Penetrant, TestDrilling

# In the order that they are offered.
EXAMINATIONS: list[type[Examination]] = [
    Visual,
    Borescope,
    Penetrant,
    MagneticParticle,
    Thermography,
    Vibration,
    PressureTest,
    LeakTest,
    HammerTest,
    TestDrilling,
    FlangeOpening,
    PulledTube,
]
