from equipment.register.models.datasheet import Datasheet
from equipment.register.models.documents import Document
from equipment.register.models.exchanger import Exchanger, ExchangerPartQuerySet, PlugCount, ProcessUnit

__all__ = ["Datasheet", "Document", "Exchanger", "ExchangerPartQuerySet", "PlugCount", "ProcessUnit"]
