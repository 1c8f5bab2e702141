from cmms.accounts.models import Role
from cmms.accounts.permissions import define
from cmms.phrases import phrase

PLAN_WORK = define("plan_work", phrase("plan work"), Role.PLANNER)
COMPLETE_WORK = define("complete_work", phrase("carry out work orders"), Role.PLANNER, Role.TECHNICIAN, Role.INSPECTOR)
REOPEN_WORK = define("reopen_work", phrase("reopen a work order"), Role.PLANNER, Role.INSPECTOR)
APPROVE_DEFERRALS = define("approve_deferrals", phrase("decide on a deferral"), Role.PLANNER, Role.INSPECTOR)
DEFER_INTEGRITY_WORK = define("defer_integrity_work", phrase("put off or cancel integrity work"), Role.INSPECTOR)
REPORT_FAULTS = define("report_faults", phrase("report a fault"), *Role)
