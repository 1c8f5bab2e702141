"""Find exchangers and sites by the names that files and commands use."""

from collections import defaultdict
from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db.models import Model

from cmms.accounts.models import Site, User
from cmms.language import listed, say
from cmms.tables import journal
from cmms.tables.kinds import Column
from cmms.text import name_key
from equipment.register.models import Exchanger
from equipment.register.models.exchanger import ExchangerQuerySet

# untranslated: headings that are read
TAG = Column(
    "tag",
    required=True,
    aliases=(
        "exchanger",
        "equipment",
        "equipo",
        "tag no",
        "item",
        "item no",
        "intercambiador",
        "tag number",
        "equipment tag",
        "equipment no",
        "equipment id",
        "exchanger tag",
    ),
)
SITE = Column("site", aliases=("plant", "planta", "sitio"))
SIDE_WORDS = {"tubes": "tube", "tubos": "tube", "coraza": "shell", "carcasa": "shell"}


class Register:
    """The user's exchangers, loaded once for the many look-ups of an import."""

    def __init__(self, user: User) -> None:
        self.sites = {name_key(site.name): site for site in Site.objects.visible_to(user)}
        self._by_tag: dict[str, list[Exchanger]] = defaultdict(list)
        for exchanger in Exchanger.objects.visible_to(user).with_details():
            self.add(exchanger)

    def add(self, exchanger: Exchanger) -> None:
        self._by_tag[exchanger.tag_key].append(exchanger)

    def find(self, tag: str, site: str = "") -> Exchanger | None:
        matches = [
            each for each in self._by_tag[name_key(tag)] if not site or name_key(each.site.name) == name_key(site)
        ]
        if len(matches) > 1:
            sites = listed(each.site.name for each in matches)
            raise ValidationError(
                {"tag": say("“{tag}” is at {sites}; say which with a site column or --site", tag=tag, sites=sites)}
            )
        if not matches:
            return None
        journal.note_named(matches[0])
        return matches[0]

    def get(self, tag: str, site: str = "") -> Exchanger:
        if exchanger := self.find(tag, site):
            return exchanger
        if site:
            cause = say(
                "there is no exchanger “{tag!s}” at “{site!s}” in the register; add it first", tag=tag, site=site
            )
        else:
            cause = say("there is no exchanger “{tag!s}” in the register; add it first", tag=tag)
        raise ValidationError({"tag": cause})


def select_exchangers(user: User, tags: list[str], site: str = "") -> ExchangerQuerySet:
    """The user's exchangers with these tags, or all of them. An unknown name is an error, not an empty list."""
    exchangers = Exchanger.objects.visible_to(user).with_details()
    if site:
        sites = [each for each in Site.objects.visible_to(user) if name_key(each.name) == name_key(site)]
        if not sites:
            raise ValidationError(say("There is no site “{site}”.", site=site))
        exchangers = exchangers.filter(site__in=sites)
    wanted = [tag for tag in tags if tag]
    for tag in wanted:
        if not exchangers.tagged(tag).exists():
            raise ValidationError(say("There is no exchanger “{tag}” in the register.", tag=tag))
    return exchangers.filter(tag_key__in=map(name_key, wanted)) if wanted else exchangers


def ids_with_any(exchangers: Sequence[Exchanger], *parts: type[Model]) -> set[int]:
    """Of the exchangers that have a record of any of these kinds."""
    rows = (part._default_manager.filter(exchanger__in=exchangers).order_by() for part in parts)
    return {pk for each in rows for pk in each.values_list("exchanger", flat=True).distinct()}
