from cmms.accounts.models import Role
from cmms.accounts.permissions import define

LOG_CLEANINGS = define("log_cleanings", "log cleanings", Role.PLANNER, Role.TECHNICIAN)
VOID_CLEANINGS = define("void_cleanings", "void cleanings", Role.PLANNER)
