"""Keeps all of the daemon's threads busy at once. The agents and the histories are made up.

`./bootstrap threads` runs this under ThreadSanitizer, which turns any report into a nonzero exit code.
"""
import csv
import io
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import pytest

import ber
from agent import UPTIME
from harness import ENTRY, LIMITS, ON, SLEEP, STATE, TABLE, free_port, row, rows, until
from receivers import Postgres

MIN_ROUNDS, MAX_ROUNDS = 5, 200
AGENTS, DEVICES_PER_AGENT, AMPLIFIERS = 3, 8, 6
MODELS = {"limited": LIMITS, "amp": {"price": 1000, "laser": {"bol": 550, "threshold": 620, "max": 670}}}
TRAP_PDU, TRAP_OID, STATE_CHANGED = 0xA7, "1.3.6.1.6.3.1.1.4.1.0", f"{ENTRY[:-4]}.0.1"

# The time zone of an import, and the UTC time of its local midnight on 13 January 2025.
ZONES = [(None, "2025-01-13T00:00:00Z"), ("Europe/Berlin", "2025-01-12T23:00:00Z"), ("America/New_York", "2025-01-13T05:00:00Z")]


def nights(device):
    """Ten days with six hours of sleep in each, in local time."""
    changes = [(24 * day + hour, state) for day in range(10) for hour, state in ((0, "on"), (18, "sleep"))] + [(240, "on")]
    return "time,device,state\n" + "".join(
        f"{datetime(2025, 1, 13) + timedelta(hours=hour)},{device},{state}\n" for hour, state in changes)


def ageing_amplifiers():
    """Three years of weekly readings. The current rises by 15 mA a year, from 550 to 595 mA."""
    now = int(time.time())
    return "time,device,kind,model,current\n" + "".join(
        f"{now - 7 * 86400 * weeks},amp{n},edfa,amp,{595 - 15 * weeks / 52:.1f}\n" for n in range(AMPLIFIERS) for weeks in range(157))


class Load:
    """Each activity is a method that does one round, given the round's number, and checks the answer."""

    def __init__(self, daemon, agents, trap_port):
        self.daemon, self.agents, self.trap_port = daemon, agents, trap_port

    def send_trap(self, n):
        state, name = (ON, "on") if n % 2 else (SLEEP, "sleep")
        self.agents["a0"].set(row(1, state))
        varbinds = {UPTIME: (ber.TICKS, n), TRAP_OID: (ber.OID, STATE_CHANGED), f"{STATE}.1": state}
        trap = ber.message(1, b"public", TRAP_PDU, (n, 0, 0), [(ber.arcs(oid), value) for oid, value in varbinds.items()])
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            sender.sendto(trap, ("127.0.0.1", self.trap_port))
        self.daemon.await_state("a0:1", name)

    def import_nights(self, n):
        zone, _ = ZONES[n % len(ZONES)]
        assert self.daemon.upload(nights(f"night{n}"), **({"timezone": zone} if zone else {}))["rows"] == 21

    def raise_alarm(self, n):
        self.daemon.read({f"worn{n}": 45})

    def move_threshold(self, n):
        status, answer = self.daemon.request(f"/api/v1/devices/amp{n % AMPLIFIERS}", "PATCH", {"laser": {"threshold": 630 + n / 10}})
        assert status == 200 and answer["lasers"][0]["threshold"] == pytest.approx(630 + n / 10), answer

    def plan(self, n):
        assert self.daemon.get("plan", horizon="20y", kind="edfa", model="amp")["devices"] == AMPLIFIERS

    def export(self, n):
        topics = "readings", "daily", "devices", "events"
        assert list(csv.DictReader(io.StringIO(self.daemon.export(topics[n % len(topics)]))))

    def verify(self, n):
        assert self.daemon.get("verify")["findings"] == []

    def back_up(self, n):
        result = self.daemon.ctl("backup", self.daemon.folder / "copy.db")
        assert result.returncode == 0, result.stdout + result.stderr

    def read_views(self, n):
        assert "lifetimed_devices" in self.daemon.text("/metrics")
        assert self.daemon.get("devices/amp0/history")["days"]

    def reload(self, n):
        """A reload may restart the polls and the forwarder, so both must get through before the next reload."""
        self.daemon.reload()
        self.daemon.await_polls(0)
        await_forwarding(self.daemon)


def await_forwarding(daemon):
    """Waits until PostgreSQL has all that has happened so far."""
    daemon.get("alarms")  # This request waits for the store.
    now = daemon.get("status")["time"][:19]
    until(lambda: (daemon.get("status")["postgres"]["caught_up"] or "")[:19] > now)


def run_together(activities):
    """Repeats each activity in a thread of its own, until all have done MIN_ROUNDS. Returns the rounds by name."""
    rounds = {activity.__name__: 0 for activity in activities}
    failed = threading.Event()

    def repeat(activity):
        try:
            for n in range(MAX_ROUNDS):
                if failed.is_set() or min(rounds.values()) >= MIN_ROUNDS:
                    return
                activity(n)
                rounds[activity.__name__] = n + 1
        except BaseException:
            failed.set()
            raise

    with ThreadPoolExecutor(len(activities)) as pool:
        list(pool.map(repeat, activities))
    return rounds


def test_all_threads_at_once(daemon, new_agent, closing, hook):
    postgres, trap_port = closing(Postgres()), free_port()
    # A trap is matched to its agent by the source address, so only a0 is on 127.0.0.1.
    agents = {f"a{n}": new_agent(rows(range(1, DEVICES_PER_AGENT + 1), serial=None), host=f"127.0.0.{n + 1}") for n in range(AGENTS)}
    daemon.configure(agents, devices=[{**TABLE, "traps": [{"oid": STATE_CHANGED}]}], models=MODELS, notify=[hook.setting()],
                     traps={"listen": f"127.0.0.1:{trap_port}"}, postgres={"url": postgres.url, "interval": "1s"})
    daemon.start().as_admin().await_devices(AGENTS * DEVICES_PER_AGENT)
    daemon.upload(ageing_amplifiers())

    load = Load(daemon, agents, trap_port)
    rounds = run_together([load.send_trap, load.import_nights, load.raise_alarm, load.move_threshold, load.plan,
                           load.export, load.verify, load.back_up, load.read_views, load.reload])

    devices = daemon.devices()
    assert len(devices) == AGENTS * DEVICES_PER_AGENT + AMPLIFIERS + rounds["import_nights"] + rounds["raise_alarm"]
    for n in range(rounds["import_nights"]):
        figures = [devices[f"night{n}"][key] for key in ("from", "observed_hours", "cycles", "tau_sleep")]
        assert figures == [ZONES[n % len(ZONES)][1], 240, 10, 0.25], n
    for n in range(AMPLIFIERS):
        # At 15 mA a year, the 75 mA up to the maximum take five years.
        assert devices[f"amp{n}"]["remaining_life_hours"] == pytest.approx(5 * 8760, rel=0.25)
    assert daemon.get("status")["traps"]["used"] > 0

    worn = {f"worn{n}" for n in range(rounds["raise_alarm"])}
    until(lambda: worn <= {body["resource"] for body in hook.bodies()})
    await_forwarding(daemon)
    assert postgres.query("SELECT sum(cycles) FROM devices WHERE id LIKE 'night%'") == [(10 * rounds["import_nights"],)]

    daemon.stop()
    assert "ThreadSanitizer" not in daemon.log()
    assert daemon.verify() == []
