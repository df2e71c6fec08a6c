"""A reload does not disturb the polls of an agent that is unchanged, and takes effect for one that has changed."""
import json
import socket
import struct
import threading
import time

import pytest

from agent import TOO_BIG
from harness import CURRENT, TABLE, Snmpd, row, rows, until
from test_snmp_v3 import credentials, user

DELAY = 0.3  # seconds for each answer of a slow agent, which is time for several reloads
HOURLY = {"state_interval": "1h", "current_interval": "1h"}


class Responder:
    """A UDP server on loopback. `answer(datagram)` gives the reply, or None for silence."""

    def __init__(self, answer):
        self.answer, self.running = answer, True
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.socket.settimeout(0.1)
        self.address = f"127.0.0.1:{self.socket.getsockname()[1]}"
        self.thread = threading.Thread(target=self.serve, daemon=True)
        self.thread.start()

    def serve(self):
        while self.running:
            try:
                datagram, sender = self.socket.recvfrom(65536)
            except TimeoutError:
                continue
            if reply := self.answer(datagram):
                self.socket.sendto(reply, sender)

    def close(self):
        self.running = False
        self.thread.join()
        self.socket.close()


def reload_until(daemon, condition):
    return until(lambda: daemon.reload() or condition())


def polls(daemon):
    return daemon.get("status")["poll"]


def currents(daemon):
    return [laser["current"] for device in daemon.devices().values() for laser in device["lasers"]]


@pytest.mark.parametrize("profile", ["test", "auto"], ids=["walk", "detection"])
def test_a_slow_poll_ends_however_often_the_config_is_reloaded(daemon, new_agent, profile):
    agent = new_agent(rows(range(1, 31)))
    agent.meddle = lambda request, bindings: time.sleep(DELAY) or bindings
    daemon.configure([{"name": "a", "address": agent.address, "profile": profile}], poll={"timeout": "1m"}).start()
    reload_until(daemon, lambda: polls(daemon)["polls"] >= 2)
    assert (currents(daemon), polls(daemon)["failed"], daemon.agent("a")["profiles"]) == ([35] * 30, 0, ["test"])
    assert {device["unknown_hours"] for device in daemon.devices().values()} == {0}


def test_a_slow_v3_poll_ends_however_often_the_config_is_reloaded(daemon, closing):
    snmpd = closing(Snmpd(user()))

    def relay_slowly(datagram):
        with socket.socket(type=socket.SOCK_DGRAM) as upstream:
            upstream.settimeout(30)
            upstream.sendto(datagram, ("127.0.0.1", snmpd.port))
            time.sleep(DELAY)
            return upstream.recv(65536)

    relay = closing(Responder(relay_slowly))
    daemon.configure({"a": relay}, credentials={"default": credentials()}, poll={"timeout": "1m"}).start()
    reload_until(daemon, lambda: polls(daemon)["polls"] >= 2)
    assert (currents(daemon), polls(daemon)["failed"]) == ([35], 0)
    daemon.stop()  # The relay needs snmpd for as long as requests come.


def test_learned_request_sizes_outlast_reloads(daemon, new_agent):
    agent = new_agent(rows(range(1, 61)))
    agent.meddle = lambda request, bindings: TOO_BIG if request.repetitions > 10 else bindings
    daemon.configure({"a": agent}).start().await_devices(60)
    assert max(request.repetitions for request in agent.requests) > 10
    daemon.await_polls(1)
    agent.requests.clear()
    goal = polls(daemon)["polls"] + 2
    reload_until(daemon, lambda: polls(daemon)["polls"] >= goal)
    assert max(request.repetitions for request in agent.requests) <= 10


@pytest.mark.parametrize("outage", ["silence", "SERVFAIL"])
def test_a_resolved_address_outlasts_reloads_while_the_name_server_is_down(daemon, new_agent, closing, outage):
    def resolve(query):
        record = b"\xc0\x0c" + struct.pack(">HHIH4B", 1, 1, 60, 4, 127, 0, 0, 1) if query[-3] == 1 else b""
        return query[:2] + struct.pack(">5H", 0x8180, 1, bool(record), 0, 0) + query[12:] + record

    def fail(query):
        return query[:2] + struct.pack(">5H", 0x8182, 1, 0, 0, 0) + query[12:] if outage == "SERVFAIL" else None

    agent, dns = new_agent(row(1)), closing(Responder(resolve))
    daemon.configure([{"name": "a", "address": f"olt.test:{agent.port}"}], poll={"name_server": dns.address}).start().await_devices(1)
    dns.answer = fail
    daemon.reload()
    for current in 36, 37:
        agent.set({f"{CURRENT}.1": 1000 * current})
        reload_until(daemon, lambda: currents(daemon) == [current])
    assert (polls(daemon)["failed"], daemon.agent("a")["last_error"]) == (0, None)


def test_a_silent_agent_becomes_unreachable_however_often_the_config_is_reloaded(daemon, new_agent):
    agent = new_agent(row(1))
    daemon.configure({"a": agent}, poll={"timeout": "0.5s", "retries": 0}).start().await_devices(1)
    agent.silent = True
    assert list(reload_until(daemon, daemon.alarms)) == [("a", "agent-unreachable")]
    agent.silent = False
    reload_until(daemon, lambda: not daemon.alarms())


@pytest.mark.parametrize("moment", ["between polls", "during a poll", "after a failed poll"])
@pytest.mark.parametrize("change", ["credentials", "address", "profile", "profile's file"])
def test_a_changed_agent_is_polled_with_its_new_settings_at_once(daemon, new_agent, change, moment):
    """No scheduled poll and no timeout comes within the test's patience, so only the reload can bring the new reading."""
    other_current = f"{CURRENT[:-2]}.9"
    other_table = {**TABLE, "lasers": [{"current": {"oid": other_current}}]}
    agent = new_agent(row(1) | {f"{other_current}.1": 36})
    (daemon.folder / "other.yaml").write_text(json.dumps({"name": "other", "devices": [other_table]}))
    entry = {"name": "a", "address": agent.address, "profile": "test"}
    settings = {"profiles": ["test.yaml", "other.yaml"], "poll": {**HOURLY, "timeout": "1m", "retries": 5}}

    agent.silent = moment != "between polls"
    first_poll = {"timeout": "0.2s", "retries": 0} if moment == "after a failed poll" else {}
    daemon.configure([entry | first_poll], **settings).start()
    until(lambda: agent.requests if moment == "during a poll" else polls(daemon)["polls"])

    if change == "credentials":
        agent.community = b"changed"
        agent.set(row(1, current=36000))
        settings["credentials"] = {"default": {"version": "2c", "community": "changed"}}
    elif change == "address":
        entry["address"] = new_agent(row(1, current=36000)).address
    elif change == "profile":
        entry["profile"] = "other"
    else:
        settings["devices"] = [other_table]
    agent.silent = False
    daemon.configure([entry], **settings).reload()
    until(lambda: currents(daemon) == [36])


def test_a_corrected_current_scale_shows_at_once(daemon, new_agent):
    entry = {"name": "a", "address": new_agent(row(1, current=36000)).address, "profile": "test"}
    daemon.configure([entry], poll=HOURLY).start()
    until(lambda: currents(daemon) == [36])
    daemon.configure([entry | {"current_scale": 10}], poll=HOURLY).reload()
    until(lambda: currents(daemon) == [360])
