from cmms.accounts.models import Role
from cmms.accounts.permissions import define
from cmms.phrases import phrase

EDIT_REGISTER = define("edit_register", phrase("change the register"), Role.PLANNER)
ADD_DOCUMENTS = define("add_documents", phrase("add drawings and documents"), Role.PLANNER, Role.INSPECTOR)
EDIT_PARTS = define("edit_parts", phrase("change components, points and bundles"), Role.PLANNER, Role.INSPECTOR)
RECORD_PLUGS = define("record_plugs", phrase("record plugged tubes"), Role.PLANNER, Role.INSPECTOR, Role.TECHNICIAN)
JUDGE_INTEGRITY = define(
    "judge_integrity", phrase("override a corrosion rate, retire a point or confirm a referral"), Role.INSPECTOR
)
