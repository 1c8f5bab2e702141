from cmms import registry
from cmms.accounts.permissions import MANAGE_USERS

registry.menu += [
    registry.MenuEntry("Sites", "accounts:sites", "factory", order=80),
    registry.MenuEntry("Users", "accounts:users", "users", order=90, permission=MANAGE_USERS),
]
registry.demo_steps.append(registry.DemoStep("two sites and their staff", "cmms.accounts.demo.build"))
