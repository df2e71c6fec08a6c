"""Prints a small made-up database as SQL. Keep the output as format-N.sql when a format is released."""
import contextlib
import sqlite3
import tempfile
from pathlib import Path

from agent import Agent
from harness import SLEEP, Daemon, row


def literal(value):
    """Seals hash the bits of a real, and SQLite may misread the last digit of a long one. So that is written as an exact fraction."""
    if value is None:
        return "NULL"
    if isinstance(value, str):
        return "'" + value.replace("'", "''") + "'"
    if isinstance(value, float) and len(repr(value)) > 10:
        numerator, denominator = value.as_integer_ratio()
        return f"CAST({numerator} AS REAL)/{denominator}"
    return repr(value).replace("inf", "9e999")


def dump(path):
    """SQL that makes the same database."""
    lines = ["-- A made-up database, written by dump.py."]
    with contextlib.closing(sqlite3.connect(path)) as db:
        lines += [f"PRAGMA {pragma} = {db.execute(f'PRAGMA {pragma}').fetchone()[0]};" for pragma in ("application_id", "user_version")]
        lines.append("BEGIN;")
        for kind, name, sql in db.execute("SELECT type, name, sql FROM sqlite_master WHERE sql IS NOT NULL ORDER BY rowid").fetchall():
            lines.append(f"{sql};")
            if kind == "table":
                stored_columns = ", ".join(column[1] for column in db.execute(f"PRAGMA table_info({name})"))
                lines += [f"INSERT INTO {name} VALUES({','.join(map(literal, values))});" for values in db.execute(f"SELECT {stored_columns} FROM {name}")]
    return "\n".join([*lines, "COMMIT;", ""])


def main():
    with tempfile.TemporaryDirectory() as folder:
        agent = Agent(row(1))
        daemon = Daemon(Path(folder)).configure({"a": agent}, notify=[{"type": "journal", "socket": "/nonexistent"}]).start().as_admin()
        daemon.await_state("a:1", "on")
        agent.set(row(1, SLEEP))
        daemon.await_state("a:1", "sleep")
        daemon.upload("time,device,serial,duration,sleep_time,cycles\n2020-01-01,d,OLD,60,0,0\n2023-01-01,d,NEW,86400,21600,1\n")
        daemon.read({"d": 45}, label_link="x")
        daemon.request("/api/v1/devices/d", "PATCH", {"chi": 3})
        daemon.post("alarms/1/ack", reason="seen")
        daemon.post("shelves", agent="a")
        daemon.stop()
        print(dump(daemon.folder / "lifetimed.db"), end="")


if __name__ == "__main__":
    main()
