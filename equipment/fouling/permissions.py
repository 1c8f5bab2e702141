from cmms.accounts.models import Role
from cmms.accounts.permissions import define

ADD_READINGS = define("add_readings", "add readings", Role.PLANNER, Role.INSPECTOR, Role.TECHNICIAN)
STEER_TRACKER = define("steer_tracker", "change how fouling is tracked", Role.PLANNER)
