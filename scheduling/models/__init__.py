from scheduling.models.orders import IS_OPEN, SchedulerPass, Status, WorkOrder, WorkOrderQuerySet
from scheduling.models.plans import Plan

__all__ = ["IS_OPEN", "Plan", "SchedulerPass", "Status", "WorkOrder", "WorkOrderQuerySet"]
