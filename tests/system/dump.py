"""Prints a small made-up database as SQL. Keep the output as format-N.sql when a format is released."""
import sqlite3
import tempfile
from pathlib import Path

from agent import Agent
from harness import SLEEP, Daemon, row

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
    db = sqlite3.connect(daemon.folder / "lifetimed.db")
    print("-- A made-up database, written by dump.py.")
    for pragma in "application_id", "user_version":
        print(f"PRAGMA {pragma} = {db.execute(f'PRAGMA {pragma}').fetchone()[0]};")
    print("\n".join(db.iterdump()))
