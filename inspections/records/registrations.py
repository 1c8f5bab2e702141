from django.utils.translation import gettext_lazy as _

from cmms import registry
from cmms.tables import journal, undo
from equipment.register import extensions
from inspections.records import concerns, lapses, methods, panels, status
from inspections.records.tables import IntegrityColumn
from inspections.records.transfer import INSPECTIONS
from inspections.records.undo import approvals_since, mark_changed

registry.menu.append(registry.MenuEntry(_("Inspections"), "records:inspections", "scan-search", order=30))
registry.dashboard_panels.append(registry.Panel("records/panels/integrity.html", panels.integrity, order=5))
registry.site_panels.append(registry.Panel("records/panels/settings.html", panels.site_settings, order=30))
registry.table_kinds[INSPECTIONS.name] = INSPECTIONS
journal.rebuilt.update({"records.Concern", "records.Inspection.version", "records.Inspection_authors"})
undo.checks.append(approvals_since)
undo.listeners.append(mark_changed)

extensions.tabs.append(extensions.Tab(_("Inspections"), "records:exchanger", order=40))
extensions.overview_panels.append(registry.Panel("records/panels/exchanger.html", panels.exchanger_integrity, order=5))
extensions.list_columns.append(
    extensions.ListColumn("integrity", IntegrityColumn(), lambda exchangers: exchangers.prefetch_related("concerns"))
)
extensions.build_listeners.append(concerns.on_build_changed)
extensions.alarm_sources.append(concerns.alarms_of)
extensions.status_parts.append(extensions.StatusPart("defects", status.values, status.words))
methods.concern_sources.append(concerns.standing_defects)
methods.defect_sources.extend([concerns.open_findings, lapses.concerns])
