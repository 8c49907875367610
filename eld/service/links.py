"""Shared links. One never changes, and only its ID or its owner's token finds it."""

from __future__ import annotations

import hashlib
import re
import secrets
import time
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sql

from eld.service.config import Config
from eld.service.database import Database, StoreError, links, saves
from eld.service.snapshot import Snapshot


def new_id() -> str:
    """128 random bits, in 22 characters. It ends in a letter, so that mail programs take the whole link."""
    return secrets.token_urlsafe(16)


def is_id(text: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z0-9_-]{22}", text))


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


@dataclass(frozen=True)
class Links:
    database: Database
    config: Config

    def save(self, snapshot: Snapshot, owner: str = "", client: str = "") -> str:
        """The new link's ID, once it is safely on disk. Saves are limited by `client`, if one is given."""
        link, document, now = new_id(), snapshot.to_text(), time.time()
        size = len(document.encode())
        with self.database.transaction(exclusive=True) as connection:
            if client:
                self._count_save(connection, _digest(client), now)
            if (
                connection.scalar(sql.select(sql.func.sum(links.c.size))) or 0
            ) + size > self.config.store_quota_mb * 1e6:
                raise StoreError("The store of links is full. Withdraw old links, or ask its host to raise the quota.")
            row = {"id": link, "created": now, "size": size, "name": snapshot.result.case.name, "document": document}
            connection.execute(links.insert().values(row | {"owner": _digest(owner) if owner else None}))
        return link

    def _count_save(self, connection: sql.Connection, client: str, now: float) -> None:
        connection.execute(saves.delete().where(saves.c.created < now - 60))
        recent = connection.scalar(sql.select(sql.func.count()).where(saves.c.client == client)) or 0
        if recent >= (most := self.config.saves_per_minute):
            raise StoreError(f"This server makes at most {most} links a minute for one address. Wait a minute.")
        connection.execute(saves.insert().values(client=client, created=now))

    def open(self, link: str) -> Snapshot | None:
        if not is_id(link):
            return None
        with self.database.transaction() as connection:
            document = connection.scalar(sql.select(links.c.document).where(links.c.id == link))
        return None if document is None else Snapshot.from_text(document)

    def owned_by(self, owner: str) -> list[dict[str, Any]]:
        query = sql.select(links.c.id, links.c.name, links.c.created).where(links.c.owner == _digest(owner))
        with self.database.transaction() as connection:
            return [dict(row) for row in connection.execute(query.order_by(links.c.created.desc())).mappings()]

    def withdraw(self, link: str, owner: str) -> bool:
        if not is_id(link):
            return False
        with self.database.transaction() as connection:
            return (
                connection.execute(links.delete().where(links.c.id == link, links.c.owner == _digest(owner))).rowcount
                > 0
            )
