from cmms.accounts.models import Role
from cmms.accounts.permissions import define

PLAN_WORK = define("plan_work", "keep plans, or raise or cancel work orders", Role.PLANNER)
COMPLETE_WORK = define("complete_work", "complete work orders", Role.PLANNER, Role.TECHNICIAN)
