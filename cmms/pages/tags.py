"""Template tags that every template has without loading them."""

from functools import cache
from typing import Any

from django import template
from django.template.loader import get_template
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from lucide.templatetags.lucide import lucide

from cmms.display import UNKNOWN
from cmms.language import Words, localise, retell
from cmms.units.quantities import BY_NAME

register = template.Library()
register.filter(retell)


@register.simple_tag(takes_context=True)
def quantity(context: template.Context, value: float | None, kind: str, digits: int = 4) -> str:
    """{% quantity assessment.u "heat_transfer" %} gives the value with its unit, in the user's system."""
    return UNKNOWN if not isinstance(value, int | float) else BY_NAME[kind].format(value, context["user"].units, digits)


@register.simple_tag
def money(amount: Any, currency: str) -> str:
    return UNKNOWN if amount in (None, "") else f"{localise(f'{amount:,.0f}')} {currency}"


@register.filter
def whole(value: float | None) -> str:
    return localise(f"{round(value):,}") if isinstance(value, int | float) else UNKNOWN


@register.filter
def percent(share: float | None) -> str:
    return f"{round(share * 100)}\N{NO-BREAK SPACE}%" if isinstance(share, int | float) else UNKNOWN


@register.simple_tag
def badge(key: str, label: Words) -> SafeString:
    """A status as a word; the style sheet gives each key its colour."""
    return format_html('<span class="status status-{}">{}</span>', key, label)


@register.simple_tag(takes_context=True)
def page_link(context: template.RequestContext, key: str, number: int) -> str:
    query = context["request"].GET.copy()
    query[key] = str(number)
    return f"?{query.urlencode()}"


@register.simple_tag
@cache
def icon(name: str) -> str:
    return lucide(name, size=16, aria_hidden="true", **{"class": "icon"})


@register.simple_tag(takes_context=True)
def render_panels(context: template.RequestContext, panels: list[tuple[str, dict[str, Any]]]) -> SafeString:
    shared: dict[Any, Any] = context.flatten()
    return mark_safe("".join(get_template(name).render(shared | own) for name, own in panels))
