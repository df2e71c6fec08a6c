"""Time and cycles, from states and from a device's own counters, and what a crash does to them."""
import signal
import sqlite3
import time

import pytest

import ber
from harness import OFF, ON, SLEEP, STATE, row, run, until

ENERGY = "1.3.6.1.2.1.229.1"
HUAWEI = "1.3.6.1.4.1.2011.6"


def test_a_cycle_is_an_entry_from_on_even_across_a_gap(daemon, new_agent):
    agent = new_agent(row(1, SLEEP))
    daemon.configure({"a": agent}).start()
    for value, name, cycles in [(SLEEP, "sleep", 0), (ON, "on", 0), (9, "unknown", 0), (SLEEP, "sleep", 1),
                                (OFF, "off", 1), (9, "unknown", 1), (SLEEP, "sleep", 1), (ON, "on", 1), (OFF, "off", 2)]:
        agent.set({f"{STATE}.1": value})
        assert daemon.await_state("a:1", name)["cycles"] == cycles
    agent.silent = True
    daemon.stop()
    live, stored = daemon.start().device("a:1"), daemon.device("a:1", window="1d")
    assert [stored[key] for key in ("cycles", "observed_hours", "tau_sleep")] == [2, live["observed_hours"], live["tau_sleep"]]
    assert daemon.device("a:1", to="2020-01-01")["af"] is None


def test_huawei_states(daemon, new_agent):
    cases = {1: (1, 1, 2), 2: (1, 3, 2), 3: (2, 1, 13), 4: (2, 3, 2), 5: (1, -1, 13), 6: (1, None, None)}
    columns = [f"{HUAWEI}.128.1.1.2.46.1.15", f"{HUAWEI}.145.1.1.1.4.1.18", f"{HUAWEI}.128.1.1.2.46.1.24"]
    agent = new_agent({f"{column}.4194304000.{n}": value for n in cases for column, value in zip(columns, cases[n])})
    devices = daemon.configure([{"name": "a", "address": agent.address}]).start().await_devices(6)
    assert [device["state"] for device in devices.values()] == ["on", "sleep", "off", "unknown", "on", "on"]


def test_counters_show_sleep_that_polls_miss_through_a_wrap_and_a_reset(daemon, new_agent):
    agent = new_agent({f"{ENERGY}.2.1.9.1": 259})

    def count(ticks, entries):
        agent.set({f"{ENERGY}.3.1.4.1.258": (ber.TICKS, ticks), f"{ENERGY}.3.1.5.1.258": (ber.COUNTER32, entries)})

    def books(**query):
        device = daemon.device("a:1", **query)
        return round(device["tau_sleep"] * device["observed_hours"] * 3600, 3), device["cycles"], device["cycles_exact"]

    count(2**32 - 20, 2**32 - 2)
    daemon.configure([{"name": "a", "address": agent.address}]).start().await_polls(2)
    count(230, 3)
    daemon.await_polls(4)
    assert books() == books(window="1h") == (2.5, 5, True)

    count(0, 0)
    daemon.await_polls(1)
    count(50, 1)
    daemon.await_polls(2)
    assert books() == books(window="1h") == (3, 6, False)
    daemon.get("alarms")
    daemon.kill()
    daemon.start()
    assert books() == books(window="1h") == (3, 6, False)


def test_time_in_which_the_daemon_stood_still_is_unknown(daemon, new_agent):
    daemon.configure({"a": new_agent(row(1))}).start().await_polls(1)
    daemon.process.send_signal(signal.SIGSTOP)
    time.sleep(5)
    daemon.process.send_signal(signal.SIGCONT)
    daemon.await_polls(1)
    assert daemon.device("a:1")["unknown_hours"] * 3600 >= 4


def test_transitions_and_readings_reach_the_disk_unasked(daemon, new_agent):
    agent = new_agent(row(1))
    daemon.configure({"a": agent}).start().await_state("a:1", "on")
    agent.set(row(1, SLEEP, current=500))
    with sqlite3.connect(daemon.folder / "lifetimed.db") as db:
        until(lambda: db.execute("SELECT state FROM transitions").fetchall() == [(1,), (2,)])
        assert db.execute("SELECT min(least), max(most) FROM daily_readings").fetchall() == [(35, 35)]
        assert db.execute("SELECT bol, threshold, max FROM lasers").fetchall() == [(30, 40, 50)]


def move_history_back(daemon, days, transitions):
    """Makes the one device so many days old, with (hour, state) transitions from then on."""
    daemon.stop()
    hour, daemon.forged = 3600000, True
    with sqlite3.connect(daemon.folder / "lifetimed.db") as db:
        (end,), = db.execute("SELECT heard_until FROM agents")
        start = end - 24 * days * hour
        asleep = hour * sum(b[0] - a[0] for a, b in zip(transitions, transitions[1:]) if a[1] == SLEEP)
        db.execute("DELETE FROM transitions")
        db.executemany("INSERT INTO transitions VALUES (?1 / 604800000, 1, ?1 % 604800000, ?2, 1, 0)", [(start + at * hour, state) for at, state in transitions])
        db.execute("UPDATE units SET first_seen = ?, on_time = ?, sleep_time = ?, cycles = ?, mark = (SELECT heard_total FROM agents)",
                   (start, end - start - asleep, asleep, sum(state == SLEEP for _, state in transitions)))
    daemon.start()


def sleeps(first_day, days, every, length):
    return [(at + shift, state) for at in range(24 * first_day + 1, 24 * (first_day + days), every)
            for shift, state in ((0, SLEEP), (length, ON))]


def test_recent_figures_cover_thirty_days_and_raise_sleep_wear(daemon, new_agent):
    agents = [{"name": "a", "address": new_agent(row(1)).address, "model": "m"}]
    daemon.configure(agents, models={"m": {"fit": 10000}}).start().await_devices(1)
    move_history_back(daemon, 60, [(0, ON)] + sleeps(0, 30, 24, 6) + sleeps(30, 30, 4, 1))

    device = daemon.device("a:1")
    assert (device["cycles"], device["recent"]["cycles"], device["assumed"][:2]) == (210, 180, ["af_sleep", "chi"])
    assert device["recent"]["af"] == pytest.approx(1 - 0.5 / 4 + 2 / 4, 1e-3)
    first_month = daemon.device("a:1", **{"from": device["from"], "window": "30d"})
    for key, value in {"tau_sleep": 0.25, "f_tr": 1 / 24, "af": 0.958333, "chi_break_even": 3, "efficient_area": 3,
                       "failure_rate_fit": 9583.33, "expected_lifetime_hours": 104348, "failure_probability_1y": 0.08052}.items():
        assert first_month[key] == pytest.approx(value, 1e-4), key
    daemon.await_polls(2)
    assert daemon.alarms() == {}, "an assumed chi is no ground for an alarm"

    daemon.configure(agents, models={"m": {"chi": 2}}).reload()
    assert until(daemon.alarms)["a:1", "sleep-wear"]["severity"] == "minor"
    daemon.configure(agents, models={"m": {"chi": 1}}).reload()
    until(lambda: not daemon.alarms())


def test_sleep_wear_needs_a_week(daemon, new_agent):
    daemon.configure([{"name": "a", "address": new_agent(row(1)).address, "model": "m"}], models={"m": {"chi": 2}})
    daemon.start().await_devices(1)
    move_history_back(daemon, 6, [(0, ON)] + sleeps(0, 6, 4, 1))
    daemon.await_polls(2)
    assert daemon.device("a:1")["recent"]["af"] > 1.3 and daemon.alarms() == {}


def test_a_locked_store_delays_the_data_but_not_the_polls(daemon, new_agent):
    agent = new_agent(row(1))
    daemon.configure({"a": agent}).start().await_devices(1)
    db = sqlite3.connect(daemon.folder / "lifetimed.db", isolation_level=None, timeout=60)
    db.execute("BEGIN IMMEDIATE")
    agent.set(row(1, SLEEP))
    daemon.await_state("a:1", "sleep")
    assert until(daemon.alarms)["lifetimed", "storage"]["severity"] == "major"
    db.close()
    until(lambda: not daemon.alarms())
    assert daemon.sql("SELECT state FROM transitions") == [(1,), (2,)]


@pytest.mark.parametrize("setup, complaint", [
    ("CREATE TABLE theirs (x)", "another program's"),
    ("PRAGMA application_id = 1279870533; PRAGMA user_version = 999", "newer"),
])
def test_a_foreign_or_newer_database_is_left_alone(daemon, setup, complaint):
    path = daemon.configure().folder / "lifetimed.db"
    sqlite3.connect(path).executescript(setup).connection.close()
    before = path.read_bytes()
    result = run("lifetimed", "-c", daemon.path)
    assert (result.returncode, complaint in result.stderr, path.read_bytes()) == (1, True, before)


def test_a_second_daemon_on_one_database_is_refused(daemon):
    result = run("lifetimed", "-c", daemon.configure().start().path)
    assert result.returncode == 1 and "in use by another lifetimed" in result.stderr


def test_a_sleep_that_deepens_and_is_counted_late_is_one_sleep(daemon, new_agent):
    def report(state, ticks, entries):
        agent.set({f"{ENERGY}.2.1.9.1": state, f"{ENERGY}.3.1.4.1.1028": (ber.TICKS, ticks)}
                  | {f"{ENERGY}.3.1.5.1.{level}": (ber.COUNTER32, n) for level, n in zip((1030, 1029, 1028, 1036), entries)})
        daemon.await_polls(1)
        device = daemon.device("a:1")
        return device["cycles"], device["tau_sleep"] * device["observed_hours"] * 3600

    agent = new_agent({f"{ENERGY}.2.1.9.1": 1036})
    daemon.configure([{"name": "a", "address": agent.address}]).start()
    report(1036, 0, (0, 0, 0, 1))
    report(1029, 0, (1, 1, 0, 1))
    cycles, asleep = report(1028, 0, (1, 1, 1, 1))
    assert cycles == 1 and asleep > 1
    _, sampled = report(1036, 0, (1, 1, 1, 2))
    assert report(1036, int(100 * sampled), (1, 1, 1, 2)) == (1, pytest.approx(sampled))


def test_the_recent_period_does_not_pass_over_polls_that_are_not_stored(daemon, new_agent):
    agent, knobs = new_agent(row(1)), daemon.rig()
    daemon.configure({"a": agent}).start().await_state("a:1", "on")
    daemon.get("alarms")  # which waits for the store
    knobs.refused = 10 ** 9
    agent.set(row(1, SLEEP))
    daemon.await_state("a:1", "sleep")
    knobs.skipped += 40 * 86400
    daemon.await_polls(1)
    daemon.device("a:1")
    knobs.refused = 0
    until(lambda: daemon.get("status")["store"]["writable"])
    until(lambda: daemon.device("a:1")["recent"]["cycles"] == 0)
    assert daemon.device("a:1")["cycles"] == 1
