"""Which tables and migrations the database has, and how to give it others."""

from collections.abc import Collection
from importlib.util import find_spec
from pkgutil import iter_modules

from django.apps import apps
from django.contrib.contenttypes.models import ContentType
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from cmms import registry
from cmms.accounts.models import User
from cmms.operations.engines import engine, query, quoted

Migrations = Collection[tuple[str, str]]
MIGRATIONS_TABLE, SESSIONS_TABLE = "django_migrations", "django_session"
_BOOKKEEPING = {"accounts_cache", "accounts_tally", "auth_permission", "django_content_type", SESSIONS_TABLE}


def applied() -> set[tuple[str, str]]:
    return set(MigrationRecorder(connection).applied_migrations())


def compare(migrations: Migrations) -> tuple[bool, list[str]]:
    """Whether this version has more migrations than those, and the names of any that it does not know."""
    if set(migrations) == _on_disk():
        return False, []  # every command asks, and loading them is slow
    graph = MigrationLoader(None).graph
    known = set(graph.nodes) | {old for migration in graph.nodes.values() for old in migration.replaces}
    return bool(set(graph.nodes) - set(migrations)), sorted(".".join(key) for key in set(migrations) - known)


def _on_disk() -> set[tuple[str, str]]:
    found = set()
    for app in apps.get_app_configs():
        name = MigrationLoader.migrations_module(app.label)[0]
        if name and (package := find_spec(name)):
            found |= {(app.label, module.name) for module in iter_modules(package.submodule_search_locations or [])}
    return found


def tables() -> list[str]:
    """The product's, of whatever version. Tables that someone keeps beside them are left alone."""
    prefixes = ("django_", *(f"{app}_" for app, _ in applied()))
    of_models = set(connection.introspection.django_table_names())
    present = set(connection.introspection.table_names()) - {MIGRATIONS_TABLE}
    return sorted(table for table in present if table in of_models or table.startswith(prefixes))


def holds_data() -> bool:
    """False for a database that has only been set up, or served with nobody in it."""
    for table in set(tables()) - _BOOKKEEPING - registry.bookkeeping_tables:
        only_people = "WHERE NOT is_system" if table == User._meta.db_table else ""
        if query(f"SELECT 1 FROM {quoted(table)} {only_people} LIMIT 1"):
            return True
    return False


def rebuild_as(migrations: Migrations) -> None:
    """Leave empty tables, as those migrations make them. Call it inside `changing_schema`."""
    if applied() != set(migrations):
        engine().drop([*tables(), MIGRATIONS_TABLE] if MigrationRecorder(connection).has_table() else [])
        _apply(migrations)
    engine().empty(tables())


def upgrade() -> None:
    """Call it inside `changing_schema`, so that a failure leaves the version that was there."""
    if _apply(None):
        ContentType.objects.clear_cache()
        emit_post_migrate_signal(0, False, connection.alias)


def _apply(only: Migrations | None) -> bool:
    def settle(action: str, *details: object) -> None:
        # PostgreSQL will not alter a table while checks of an earlier migration's rows are pending.
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    executor.loader.check_consistent_history(connection)
    targets = executor.loader.graph.leaf_nodes()
    plan = [
        step for step in executor.migration_plan(targets) if only is None or (step[0].app_label, step[0].name) in only
    ]
    if plan:
        executor.migrate(targets, plan)
    return bool(plan)
