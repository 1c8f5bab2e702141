from cmms import registry
from equipment.cleaning.transfer import CLEANINGS
from equipment.register import extensions

registry.table_kinds[CLEANINGS.name] = CLEANINGS
extensions.tabs.append(extensions.Tab("Cleanings", "cleaning:cleanings", order=30))
