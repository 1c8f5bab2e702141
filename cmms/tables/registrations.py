from cmms import registry

registry.menu.append(registry.MenuEntry("Import and export", "tables:transfer", "upload", order=70))
