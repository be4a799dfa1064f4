"""Makes one dataset's events fail in one consumer, as a fault in the register would."""

from contextlib import contextmanager

from tests.harness.servers import fetch

CAUSE = "this row is refused"


def refuse_statement(table, dataset, error="raise_exception"):
    """SQL after which PostgreSQL refuses the dataset's new rows in the table. Running it twice does no harm."""
    name = _name(table, dataset)
    return f"""DO $do$ BEGIN
        CREATE OR REPLACE FUNCTION public.{name}() RETURNS trigger LANGUAGE plpgsql
        AS $$ BEGIN RAISE {error} USING MESSAGE = '{CAUSE}'; END $$;
        CREATE OR REPLACE TRIGGER {name} BEFORE INSERT ON {table}
        FOR EACH ROW WHEN (NEW.dataset = '{dataset}') EXECUTE FUNCTION public.{name}();
    END $do$"""


def accept_statement(table, dataset):
    return f"DROP FUNCTION IF EXISTS public.{_name(table, dataset)} CASCADE"


@contextmanager
def refusing(register, table, dataset, **options):
    fetch(register.database_url, refuse_statement(table, dataset, **options))
    try:
        yield
    finally:
        fetch(register.database_url, accept_statement(table, dataset))


def _name(table, dataset):
    return f"refuse_{dataset}_in_{table}".replace(".", "_")
