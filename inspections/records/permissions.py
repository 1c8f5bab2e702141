from cmms.accounts.models import Role
from cmms.accounts.permissions import define
from cmms.phrases import phrase
from equipment.register import permissions

RECORD_INSPECTIONS = define("record_inspections", phrase("record inspections"), Role.INSPECTOR, Role.PLANNER)
APPROVE_INSPECTIONS = define("approve_inspections", phrase("approve or void inspections"), Role.INSPECTOR)
JUDGE_INTEGRITY = permissions.JUDGE_INTEGRITY
# These include who may approve, so the people whom they bind cannot change them.
SET_INSPECTION_RULES = define("set_inspection_rules", phrase("change the inspection settings"))
