from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules

from cmms.language.labels import translate_field_labels
from cmms.memory import keep_freed_memory


class CmmsConfig(AppConfig):
    name = "cmms"

    def ready(self) -> None:
        keep_freed_memory()
        translate_field_labels()
        autodiscover_modules("registrations")
