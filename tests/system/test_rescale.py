"""What a change of current_scale does to the stored history."""
import shutil
import sqlite3

import pytest

from harness import row, until
from receivers import Postgres
from test_doubt import MERKLE, PUMP, await_suspect, configure, laser

DAY = 86400


def poll_an_earlier_day(daemon, agent):
    knobs = daemon.rig()
    knobs.seconds = -2 * DAY
    configure(daemon, agent).start().await_polls(3)
    daemon.stop()
    knobs.seconds = 0


def stored_currents(daemon):
    """The distinct daily means, in the history route and the two exports."""
    days = daemon.get("devices/a:1/history")["days"]
    lines = daemon.export("readings", format="jsonl") + daemon.export("daily", format="jsonl")
    return {day["currents"]["1"] for day in days if day["currents"]} | {line["current"] for line in lines if line["current"]}


def test_sealed_days_are_rescaled_wherever_they_are_read_and_the_record_is_verified(daemon, new_agent):
    agent = new_agent(row(1, current=56000))
    poll_an_earlier_day(daemon, agent)
    assert "`current_scale: 0.01`" in await_suspect(daemon.start().as_admin(), "a:1")
    for scale, current in (0.1, 5600), (0.01, 560):
        configure(daemon, agent, current_scale=scale).reload()
        until(lambda: laser(daemon)["current"] == current)
        assert stored_currents(daemon) == {current}
    until(lambda: not daemon.alarms())
    daemon.stop()
    daemon.start().await_polls(3)
    assert stored_currents(daemon) == {560} and list(daemon.alarms(all="true")) == [("a:1", "suspect-reading")]
    assert daemon.sql("SELECT factor FROM rescalings") == [(0.1,), (0.1,)]
    assert daemon.sql("SELECT most FROM daily_readings ORDER BY day LIMIT 1") == [(56000,)]
    daemon.stop()
    assert daemon.verify() == []
    for change in ("UPDATE rescalings SET factor = 0.1000001", "UPDATE rescalings SET day = day - 2", "DELETE FROM rescalings WHERE rowid = 1",
                   "INSERT INTO rescalings SELECT * FROM rescalings LIMIT 1"):
        copy = shutil.copy(daemon.folder / "lifetimed.db", daemon.folder / "copy.db")
        sqlite3.connect(copy).executescript(change).connection.close()
        by_seal, by_checksum = daemon.verify(copy)
        assert by_seal == "the rescalings of laser 1 of unit 1 were altered" and "the table rescalings was altered" in by_checksum, change


def test_history_is_kept_if_the_device_changed_its_unit(daemon, new_agent):
    agent = new_agent(row(1, current=560))
    poll_an_earlier_day(daemon, agent)
    agent.set(row(1, current=5600))
    await_suspect(daemon.start().as_admin(), "a:1")
    configure(daemon, agent, current_scale=0.1).reload()
    until(lambda: not daemon.alarms())
    assert stored_currents(daemon) == {560} and daemon.sql("SELECT * FROM rescalings") == []


def test_days_that_were_forwarded_are_sent_again(daemon, new_agent, closing):
    agent, postgres = new_agent(row(1, current=5600)), closing(Postgres())
    poll_an_earlier_day(daemon, agent)

    def forward(scale):
        entry = {"name": "a", "address": agent.address, "profile": "test", "model": "m", "current_scale": scale}
        return daemon.configure([entry], devices=[PUMP], models={"m": MERKLE}, postgres={"url": postgres.url, "interval": "1s"})

    forward(1).start()
    until(lambda: daemon.get("status")["postgres"]["caught_up"])
    until(lambda: postgres.query("SELECT DISTINCT current FROM readings") == [(5600,)])
    forward(0.1).reload()
    until(lambda: postgres.query("SELECT DISTINCT current FROM readings") == [(pytest.approx(560),)])
