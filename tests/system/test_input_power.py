"""Input power in the stored readings, their seals, the export and PostgreSQL."""
import hashlib
import shutil
import sqlite3
import struct

import pytest

from harness import ENTRY, ROOT, TABLE, rows, until
from receivers import Postgres

DAY = 86400
INPUT = f"{ENTRY}.6"
HEADER = "time,device,kind,current,input_power\n"
FILE = HEADER + "2024-01-01,amp,edfa,500,-12.5\n2024-01-02,amp,edfa,501,\n2024-01-03,amp,edfa,502,-14\n"


def inputs(daemon):
    return [(line["device"], line["input_power"]) for line in daemon.export("readings", format="jsonl")]


@pytest.fixture
def sealed(daemon, new_agent):
    """A running daemon with a sealed day of polls, in which only a:1 had an input power, and an import."""
    agent, knobs = new_agent(rows([1, 2]) | {f"{INPUT}.1": -85}), daemon.rig()
    knobs.seconds = -2 * DAY
    daemon.configure({"a": agent}, devices=[{**TABLE, "input_power": {"oid": INPUT, "scale": 0.1}}]).start().await_polls(1)
    agent.set({f"{INPUT}.1": None})  # The later readings of the day must not dilute the mean.
    daemon.await_polls(2)
    daemon.stop()
    agent.silent, knobs.seconds = True, 0
    daemon.start().as_admin().upload(FILE)
    return daemon


def test_an_export_imports_with_its_input_power(sealed, other_daemon):
    expected = [("a:1", -8.5), ("a:2", None), ("amp", -12.5), ("amp", None), ("amp", -14)]
    other_daemon.configure().start().as_admin().upload(sealed.export("readings"))
    assert sealed.export("readings").splitlines()[0].endswith(",installed,input_power")
    assert inputs(sealed) == inputs(other_daemon) == expected
    assert sealed.device("amp")["input_power"] == -14


def test_seals_cover_the_input_power(sealed):
    sealed.upload(HEADER + "2024-01-01,amp,edfa,500,-13\n")
    assert inputs(sealed)[2] == ("amp", -13)
    sealed.stop()
    assert sealed.verify() == []
    for change, finding in {
        "UPDATE daily_readings SET input_power_sum = input_power_sum + 1": "the daily-readings of",
        "UPDATE daily_readings SET input_powers = input_powers + 1": "the daily-readings of",
        "UPDATE daily_readings SET input_powers = NULL, input_power_sum = NULL": "the daily-readings of",
        "UPDATE daily_readings SET input_powers = 1, input_power_sum = 0 WHERE input_powers IS NULL": "the daily-readings of",
        "UPDATE imported_readings SET input_power = -15 WHERE input_power = -14": "the imported-readings of import 1",
        "UPDATE imported_readings SET input_power = NULL WHERE input_power = -13": "the imported-readings of import 2",
        "UPDATE imported_readings SET input_power = 0 WHERE input_power IS NULL": "the imported-readings of import 1",
        "UPDATE superseded_readings SET input_power = NULL": "the imported-readings of import 1",
    }.items():
        copy = shutil.copy(sealed.folder / "lifetimed.db", sealed.folder / "copy.db")
        sqlite3.connect(copy).executescript(change).connection.close()
        assert finding in "".join(sealed.verify(copy)[:1]), change


def test_the_seal_is_as_documented(daemon):
    def word(letter, number):
        return letter + struct.pack(">d" if letter == b"r" else ">q", number)

    daemon.configure().start().as_admin().upload(HEADER + "1700000000,amp,edfa,500,-12.5\n1700000001,amp,edfa,500,\n")
    first, second = (word(b"i", 1) + word(b"t", 1) + b"1" + word(b"i", time) + word(b"r", 500) + 2 * word(b"n", 0)
                     for time in (1700000000000, 1700000001000))
    digest = hashlib.sha256(first + word(b"c", 1) + word(b"r", -12.5) + second).hexdigest()
    assert daemon.sql("SELECT text FROM events WHERE resource GLOB 'imported-readings/*'") == [(f"2 rows, sha256 {digest}",)]


@pytest.fixture
def old_postgres(closing):
    """A server with the schema of release 0.1.0."""
    postgres = closing(Postgres())
    postgres.psql((ROOT / "etc/postgres.sql").read_text().split("-- ADDITIONS")[0]).check_returncode()
    return postgres


def test_an_old_postgres_schema_gains_the_column_and_still_serves_old_pollers(daemon, old_postgres):
    daemon.configure(postgres={"url": old_postgres.url, "interval": "1s"}).start().as_admin().upload(FILE)
    until(lambda: len(old_postgres.query("SELECT time FROM audit_readings")) == 3)
    assert old_postgres.query("SELECT input_power FROM audit_readings ORDER BY time") == [(-12.5,), (None,), (-14,)]

    # An old poller fills every column of its staging table, and knows ten.
    staged = old_postgres.psql("SELECT open_inbox(); SELECT count(*) FROM pg_attribute"
                               " WHERE attrelid = 'pg_temp.new_readings'::regclass AND attnum > 0 AND NOT attisdropped;"
                               "INSERT INTO new_readings VALUES (9, '2024-01-01', 1, 'd', NULL, 'polled', '1', 7, 40, 3); SELECT absorb('readings')")
    assert staged.stdout.split() == ["10"], staged.stderr
    assert old_postgres.query("SELECT current, output_power, input_power FROM readings WHERE poller = 9") == [(7, 3, None)]


def test_a_role_that_may_not_alter_an_old_schema_still_forwards(daemon, old_postgres):
    old_postgres.psql("SELECT add_month('readings', '2024-01-01T00:00Z'), add_month('events', date_trunc('month', now(), 'UTC') + n * interval '1 month')"
                      " FROM generate_series(0, 1) n; CREATE ROLE guest LOGIN; GRANT USAGE ON SCHEMA lifetimed TO guest;"
                      "GRANT ALL ON ALL TABLES IN SCHEMA lifetimed TO guest").check_returncode()
    daemon.configure(postgres={"url": old_postgres.url.replace("noc@", "guest@"), "interval": "1s"}).start().as_admin().upload(FILE)
    until(lambda: old_postgres.query("SELECT current FROM audit_readings ORDER BY time") == [(500,), (501,), (502,)])
