"""The `exchangers` file: the register with each current datasheet."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import pandas as pd
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from cmms.accounts.models import Site, User
from cmms.accounts.services import create_site
from cmms.language import say
from cmms.phrases import phrase
from cmms.tables import undo
from cmms.tables.kinds import Column, Outcome, Selection, TableKind, column_for
from cmms.tables.table import Table
from cmms.text import name_key
from equipment.register import services, stream_headings
from equipment.register.extensions import inputs_changed
from equipment.register.lookup import SIDE_WORDS, SITE, TAG, Register, select_exchangers
from equipment.register.models import Datasheet, Exchanger
from equipment.register.models.list_fields import ListField
from equipment.register.permissions import EDIT_REGISTER, JUDGE_INTEGRITY
from equipment.register.sections import DATASHEET_FIELDS, model_field

DEFAULT_SITE = "Main site"  # untranslated: later files find the site by this name
DETAILS = ["process_unit", "service", "kind", "function", "criticality", "status", "notes"]
# A datasheet gives these by shell and tube. Others, such as "tube conductivity", could as well be the metal's.
_BY_POSITION = ("fluid", "phase", "flow", "volume_flow", "in", "out", "cp", "viscosity", "fouling", "dp_allowed")
# untranslated: headings that are read
_POSITIONS = {"shell": ("shell side", "coraza", "lado coraza"), "tube": ("tube side", "tubos", "lado tubos")}
_SPANISH = {  # untranslated: headings that are read
    "kind": "tipo, tipo de equipo",
    "function": "funcion",
    "criticality": "criticidad",
    "status": "estado",
    "notes": "notas, observaciones",
    "hot_side": "lado caliente",
    "hot_fluid": "fluido caliente",
    "cold_fluid": "fluido frio",
    "hot_cp": "cp caliente",
    "cold_cp": "cp frio",
    "area": "superficie, area de transferencia",
    "duty": "carga termica",
    "u_clean": "u limpio",
    "u_service": "u de servicio",
    "tube_passes": "pasos por tubos, pasos",
    "tube_count": "numero de tubos",
    "tube_od": "diametro exterior de tubos",
    "tube_wall": "espesor de tubos",
    "tube_length": "longitud de tubos",
    "shell_id": "diametro interior de coraza",
    "tube_material": "material de tubos",
    "shell_material": "material de coraza",
    "manufacturer": "fabricante",
    "serial_number": "numero de serie",
    "year_built": "ano de fabricacion",
}
_PHASES = {"liquid": "single", "gas": "single", "liquido": "single"}
_OPTIONS: dict[str, dict[str, Any]] = {  # untranslated: headings and cells that are read
    "process_unit": {"aliases": ("unit", "unidad")},
    "service": {"aliases": ("description", "servicio", "descripcion")},
    "kind": {
        "choices": {"shell & tube": "shell-and-tube", "plate and frame": "plate", "air cooler": "air-cooled"}
        | {"coraza y tubos": "shell-and-tube", "doble tubo": "double-pipe", "placas": "plate"}
        | {"aeroenfriador": "air-cooled", "espiral": "spiral", "serpentin": "coil"}
    },
    "function": {
        "choices": {
            "vaporizer": "vaporiser",
            "enfriador": "cooler",
            "calentador": "heater",
            "condensador": "condenser",
            "rehervidor": "reboiler",
        }
    },
    "criticality": {"choices": {"alta": "high", "media": "medium", "baja": "low"}},
    "status": {"choices": {"en servicio": "in-service", "fuera de servicio": "out-of-service"}},
    "tema_type": {"aliases": ("tema", "tipo tema")},
    "area": {"aliases": ("surface", "surface area", "heat transfer area")},
    "tube_count": {"aliases": ("number of tubes", "no of tubes")},
    "hot_side": {"choices": SIDE_WORDS | {"annulus": "shell"}},
    "hot_phase": {"choices": _PHASES},
    "cold_phase": {"choices": _PHASES},
    "arrangement": {
        "choices": {"countercurrent": "counterflow", "cocurrent": "parallel", "contracorriente": "counterflow"}
    },
    "hot_flow": {"otherwise": "hot_volume_flow"},
    "cold_flow": {"otherwise": "cold_volume_flow"},
}


def load(table: Table, by: User) -> Outcome:
    outcome, register = Outcome(), Register(by)
    first_rows: dict[int, int] = {}
    for row, cells in table.records():
        with table.storing(row):
            exchanger = register.find(cells["tag"], cells.get("site", ""))
            if exchanger and exchanger.pk in first_rows:
                cause = say("{tag!s} is already on row {row}", tag=exchanger, row=first_rows[exchanger.pk])
                raise ValidationError({"tag": cause})
            site = exchanger.site if exchanger else _site_for(cells.get("site", ""), register, by)
            details = {name: cells[name] for name in DETAILS if name in cells}
            datasheet = _datasheet_values(_by_hot_and_cold(cells, exchanger), table, site)
            if exchanger:
                changed = services.update_exchanger(exchanger, details, by=by)
                note = phrase("Imported from {source!s}", source=table.source)
                revision = services.revise_datasheet(exchanger, datasheet, by=by, note=note)
                outcome.notes += services.hidden_by_retiring(exchanger, details) if changed else []
                outcome.count(created=False, changed=changed or revision is not None)
            else:
                exchanger = services.create_exchanger(site, {"tag": cells["tag"], **details}, datasheet, by=by)
                register.add(exchanger)
                outcome.count(created=True, changed=True)
            first_rows[exchanger.pk] = row
            # Only now: a site made for a row that is refused is undone with it.
            if name_key(site.name) not in register.sites:
                register.sites[name_key(site.name)] = site
                outcome.notes.append(
                    phrase("Created the site “{site!s}”, in the time zone {zone}.", site=site, zone=site.time_zone)
                )
    return outcome


def _site_for(name: str, register: Register, by: User) -> Site:
    if not name and len(register.sites) == 1:
        return next(iter(register.sites.values()))
    name = name or DEFAULT_SITE
    try:
        return register.sites.get(name_key(name)) or create_site({"name": name}, by=by)
    except ValidationError as error:
        raise ValidationError({"site": error.messages}) from error


def _by_hot_and_cold(cells: dict[str, Any], exchanger: Exchanger | None) -> dict[str, Any]:
    given = [(position, part) for position, part in product(_POSITIONS, _BY_POSITION) if f"{position}_{part}" in cells]
    hot_side = cells.get("hot_side") or (exchanger and exchanger.datasheet.hot_side)
    if given and not hot_side and "shell_in" in cells and "tube_in" in cells and cells["shell_in"] != cells["tube_in"]:
        cells["hot_side"] = hot_side = "shell" if cells["shell_in"] > cells["tube_in"] else "tube"
    for position, part in given:
        name, stream = f"{position}_{part}", f"{'hot' if position == hot_side else 'cold'}_{part}"
        if not hot_side:
            raise ValidationError(
                {name: say("say which side is hot, with a hot_side column or both inlet temperatures")}
            )
        if cells.setdefault(stream, cells[name]) != cells[name]:
            raise ValidationError({name: say("it differs from {stream}, which is the same stream's", stream=stream)})
    return cells


def _datasheet_values(cells: dict[str, Any], table: Table, site: Site) -> dict[str, Any]:
    values = {name: cells[name] for name in DATASHEET_FIELDS if name in cells}
    for name, value in values.items():
        if table.atmospheres.get(name):
            values[name] = value + table.atmospheres[name] * site.atmospheric_pressure
        elif isinstance(field := model_field(name), ListField):
            try:
                values[name] = field.from_text(value)
            except ValidationError as error:
                raise ValidationError({name: error.messages}) from error
    # A flow given one way replaces one that is stored the other way.
    for pair in (("hot_flow", "hot_volume_flow"), ("cold_flow", "cold_volume_flow")):
        if values.keys() & pair:
            values = dict.fromkeys(pair) | values
    return values


def export(user: User, selection: Selection) -> Iterator[pd.DataFrame]:
    yield pd.DataFrame(map(_row, select_exchangers(user, [selection.tag], selection.site)), dtype=object)


def _row(exchanger: Exchanger) -> dict[str, Any]:
    row = {"tag": exchanger.tag, "site": exchanger.site.name}
    row |= {name: str(getattr(exchanger, name) or "") for name in DETAILS}
    for name in DATASHEET_FIELDS:
        field, value = model_field(name), getattr(exchanger.datasheet, name)
        row[name] = field.to_text(value) if isinstance(field, ListField) else value
    return row


def _columns() -> list[Column]:
    fields = [(Exchanger, name) for name in DETAILS] + [(Datasheet, name) for name in DATASHEET_FIELDS]
    columns = {name: column_for(model, name, **_OPTIONS.get(name, {})) for model, name in fields}
    for name, spanish in _SPANISH.items():
        columns[name] = replace(columns[name], aliases=(*columns[name].aliases, *spanish.split(", ")))
    for (position, words), part in product(_POSITIONS.items(), _BY_POSITION):
        names = [part, *["fluido"] * (part == "fluid")]
        columns[f"{position}_{part}"] = replace(
            columns[f"hot_{part}"],
            name=f"{position}_{part}",
            aliases=tuple(
                form for word, name in product(words, names) for form in (f"{word} {name}", f"{name} {word}")
            ),
            otherwise=f"{position}_volume_flow" if part == "flow" else "",
            exported=False,
        )
    return [TAG, SITE, *columns.values()]


def _plugs_beyond_the_tubes(undoing: undo.Undoing) -> Iterator[str]:
    for exchanger in undoing.of_type(Exchanger) if Datasheet in undoing.models else []:
        if exchanger.plug_counts.filter(plugged__gte=exchanger.datasheet.total_tubes or 0).exists():
            yield phrase("{tag} has a count of plugged tubes that rests on this file's number of tubes", tag=exchanger)


def _reassess(undoing: undo.Undoing) -> None:
    inputs_changed(undoing.of_type(Exchanger), vouched=JUDGE_INTEGRITY.allows(undoing.by))


undo.checks.append(_plugs_beyond_the_tubes)
undo.listeners.append(_reassess)

EXCHANGERS = TableKind(
    name="exchangers",
    label=_("Exchangers"),
    description=_("One row for each exchanger, with its datasheet. Only the tag is required."),
    columns=_columns(),
    load=load,
    export=export,
    permission=EDIT_REGISTER,
    after_import="register:exchangers",
    recognise=stream_headings.recognise,
)
