from cmms.accounts.models import Role
from cmms.accounts.permissions import define

RECORD_FAILURES = define("record_failures", "record failures", Role.PLANNER, Role.INSPECTOR, Role.TECHNICIAN)
VOID_FAILURES = define("void_failures", "void failures", Role.PLANNER, Role.INSPECTOR)
EDIT_FAILURE_CATALOGUE = define("edit_failure_catalogue", "change the failure catalogue", Role.PLANNER, Role.INSPECTOR)
