"""The shipped job templates, with a site's own laid over them."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.text import slugify
from django.utils.translation import pgettext

from cmms import history
from cmms.accounts.models import Site, User
from cmms.language import retell, say
from cmms.phrases import phrase
from cmms.text import simplified
from scheduling.orders.models import JobTemplate
from scheduling.orders.permissions import PLAN_WORK

ROUND = "operator-round"
FIELDS = ["name", "checklist", "spares", *JobTemplate.JOB_FIELDS]


@cache
def _shipped() -> dict[str, dict[str, Any]]:
    return tomllib.loads((files("fixtures") / "job_templates.toml").read_text("utf-8"))


def templates_of(site: Site) -> dict[str, JobTemplate]:
    shipped = {code: JobTemplate(site=site, code=code, **values) for code, values in _shipped().items()}
    return shipped | {each.code: each for each in site.job_templates.order_by("name")}


def shipped_inspections() -> list[str]:
    return [code for code, values in _shipped().items() if values.get("records") == JobTemplate.Records.INSPECTION]


def template_named(site: Site, name: str) -> JobTemplate:
    """By its code, or else by its name."""
    known = templates_of(site)
    by_words = {simplified(words): each for each in known.values() for words in (each.name, each.code)}
    if found := known.get(name) or by_words.get(simplified(name)):
        return found
    raise ValidationError({"template": say("{site} has no job template “{name}”.", site=site, name=name)})


def template_choices(user: User) -> list[tuple[str, str]]:
    own = JobTemplate.objects.filter(site__in=Site.objects.visible_to(user)).order_by("name")
    names = {code: values["name"] for code, values in _shipped().items()} | dict(own.values_list("code", "name"))
    return [("", pgettext("job template", "None")), *((code, retell(name)) for code, name in names.items())]


@transaction.atomic
def save_template(site: Site, code: str, values: Mapping[str, Any], *, by: User) -> JobTemplate:
    """With no code it is a new one. Orders that are already raised keep their copies."""
    PLAN_WORK.require(by, site)
    known = templates_of(Site.objects.select_for_update(no_key=True).get(pk=site.pk))
    if code:
        template = template_named(site, code)
    else:
        template = JobTemplate(site=site, code=slugify(values.get("name", ""))[:60])
        if not template.code or template.code in known:
            raise ValidationError({"name": say("Give a name, with letters or digits, that no other template has.")})
    summary = phrase("Saved the job template “{name!s}”", name=values.get("name", template.name))
    history.update(template, values, by, summary, on=site)
    return template
