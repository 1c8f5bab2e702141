"""On PostgreSQL, check that readings have their exchanger once for each statement.

Its foreign key checks them one by one, which takes longer than storing them does. These triggers give the same
guarantee, except that an exchanger has to be stored before its readings.
"""

from typing import Any

from django.db import migrations

TRIGGERS = """
CREATE OR REPLACE FUNCTION readings_need_their_exchanger() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE wanted bigint[] := ARRAY(SELECT DISTINCT exchanger_id FROM written);
BEGIN
    -- As a foreign key does, keep them from being deleted until the commit.
    IF (SELECT count(*) FROM (SELECT FROM register_exchanger WHERE id = ANY (wanted) FOR KEY SHARE) AS found)
        < cardinality(wanted)
    THEN
        RAISE foreign_key_violation USING MESSAGE = 'a reading names an exchanger that does not exist';
    END IF;
    RETURN NULL;
END $$;

CREATE OR REPLACE FUNCTION exchanger_has_no_readings() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT FROM fouling_reading WHERE exchanger_id = OLD.id)
        AND NOT EXISTS (SELECT FROM register_exchanger WHERE id = OLD.id)
    THEN
        RAISE foreign_key_violation USING MESSAGE = 'the exchanger still has readings';
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER new_readings_have_an_exchanger AFTER INSERT ON fouling_reading
    REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION readings_need_their_exchanger();
CREATE TRIGGER changed_readings_have_an_exchanger AFTER UPDATE ON fouling_reading
    REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION readings_need_their_exchanger();
CREATE CONSTRAINT TRIGGER readings_keep_their_exchanger AFTER DELETE OR UPDATE OF id ON register_exchanger
    DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION exchanger_has_no_readings();
"""


def replace_foreign_key(apps: Any, schema_editor: Any) -> None:
    connection = schema_editor.connection
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        for name, constraint in connection.introspection.get_constraints(cursor, "fouling_reading").items():
            if constraint["foreign_key"]:
                cursor.execute(f"ALTER TABLE fouling_reading DROP CONSTRAINT {schema_editor.quote_name(name)}")
        cursor.execute(TRIGGERS)


class Migration(migrations.Migration):
    dependencies = [("fouling", "0005_site_of_monthly_values")]

    operations = [migrations.RunPython(replace_foreign_key)]
