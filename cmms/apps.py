from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class CmmsConfig(AppConfig):
    name = "cmms"

    def ready(self) -> None:
        autodiscover_modules("registrations")
