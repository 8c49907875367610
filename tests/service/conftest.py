"""The store's tests run on SQLite, and also on PostgreSQL when ELD_TEST_DATABASE_URL names a server."""

import os
import secrets
from contextlib import contextmanager

import pytest
import sqlalchemy as sql

from eld.service.database import Database

POSTGRESQL = os.environ.get("ELD_TEST_DATABASE_URL")
KINDS = ["sqlite", "postgresql"] if POSTGRESQL else ["sqlite"]


@contextmanager
def empty_store(kind, folder):
    if kind == "sqlite":
        yield f"sqlite:///{folder}/eld.db"
        return
    schema, engine = f"test_{secrets.token_hex(8)}", Database(POSTGRESQL).engine
    with engine.begin() as connection:
        connection.exec_driver_sql(f"CREATE SCHEMA {schema}")
    url = sql.make_url(POSTGRESQL).update_query_dict({"options": f"-csearch_path={schema}"})
    yield url.render_as_string(hide_password=False)
    with engine.begin() as connection:
        connection.exec_driver_sql(f"DROP SCHEMA IF EXISTS {schema} CASCADE")
    engine.dispose()


@pytest.fixture(params=KINDS)
def store(request, tmp_path):
    """The URL of an empty database."""
    with empty_store(request.param, tmp_path) as url:
        yield url


@pytest.fixture(params=KINDS, scope="module")
def module_store(request, tmp_path_factory):
    with empty_store(request.param, tmp_path_factory.mktemp("store")) as url:
        yield url


@pytest.fixture
def sqlite(tmp_path):
    with empty_store("sqlite", tmp_path) as url:
        yield url
