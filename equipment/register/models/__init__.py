from equipment.register.models.bundles import Bundle, Plug
from equipment.register.models.components import Component, Replacement
from equipment.register.models.datasheet import Datasheet
from equipment.register.models.documents import Document
from equipment.register.models.exchanger import Exchanger, ExchangerPartQuerySet, PlugCount, ProcessUnit

__all__ = [
    "Bundle",
    "Component",
    "Datasheet",
    "Document",
    "Exchanger",
    "ExchangerPartQuerySet",
    "Plug",
    "PlugCount",
    "ProcessUnit",
    "Replacement",
]
