"""Traps and informs, sent by net-snmp's own tools."""
import socket
import subprocess
import time

import pytest

import ber
from agent import UPTIME
from harness import ENTRY, ON, SLEEP, STATE, TABLE, Server, free_port, row, rows, until

CHANGED, WORN, MENDED, GASP = (f"{ENTRY[:-4]}.0.{n}" for n in (1, 2, 3, 4))
TRAP_OID = "1.3.6.1.6.3.1.1.4.1.0"
TRAPPING = {**TABLE, "state": {**TABLE["state"], "down_values": [4]}, "traps": [
    {"oid": CHANGED}, {"oid": WORN, "end_of_life": True}, {"oid": MENDED, "end_of_life": False},
    {"oid": GASP, "state": "off", "index": ["1.3.6.1.2.1.2.2.1.1"]}]}
V3 = {"version": 3, "username": "noc", "auth_protocol": "SHA256", "auth_password": "password-a", "priv_protocol": "AES", "priv_password": "password-b"}
V2C_FLAGS = ["-v2c", "-c", "public"]
V3_FLAGS = "-v3 -u noc -l authPriv -a SHA-256 -A password-a -x AES -X password-b".split()
ENGINE = ["-e", "0x8000000001020304"]


class Listener:
    """A daemon that polls once an hour, so that whatever changes is a trap's doing."""

    def __init__(self, daemon, agent, tools):
        self.daemon, self.agent, self.tools = daemon, agent, tools
        self.address = f"127.0.0.1:{free_port()}"

    def start(self, forwarders=(), **settings):
        self.daemon.configure([{"name": "a", "address": self.agent.address, **settings}], devices=[TRAPPING], credentials={"v3": V3},
                              poll={"state_interval": "1h", "current_interval": "1h"},
                              traps={"listen": self.address, "forwarders": list(forwarders)}).start().await_devices(50)
        self.agent.requests.clear()
        return self.daemon

    def send(self, trap, *values, flags=V2C_FLAGS, tool="snmptrap", to=None):
        head = [trap.rsplit(".", 2)[0], "127.0.0.1", 6, trap.rsplit(".", 1)[1], ""] if "-v1" in flags else ["", trap]
        return self.tools.tool(tool, *flags, to or self.address, *head, *values).returncode

    def count(self, kind):
        return self.daemon.get("status")["traps"][kind]


@pytest.fixture
def listener(daemon, new_agent, closing):
    return Listener(daemon, new_agent(rows(range(1, 51))), closing(Server()))


@pytest.mark.parametrize("tool, flags", [
    ("snmptrap", ["-v1", "-c", "public"]), ("snmptrap", V2C_FLAGS), ("snmpinform", V2C_FLAGS),
    ("snmptrap", V3_FLAGS + ENGINE), ("snmpinform", V3_FLAGS),
    ("snmpinform", V3_FLAGS + ["-e", "0x80001f88046c69666574696d6564"]),
], ids=["v1", "v2c", "v2c inform", "v3", "v3 inform", "v3 inform that lacks our clock"])
def test_a_trap_shows_a_sleep_that_polls_miss_and_has_only_that_device_read(listener, tool, flags):
    daemon = listener.start(**({"trap_credentials": "v3"} if "-v3" in flags else {}))
    listener.agent.set(row(7, ON, 36000))
    assert listener.send(CHANGED, f"{STATE}.7", "i", SLEEP, flags=[*flags, "-t", "30"], tool=tool) == 0
    device = until(lambda: (device := daemon.device("a:7"))["lasers"][0]["current"] == 36 and device)
    assert (device["state"], device["cycles"], daemon.device("a:8")["cycles"]) == ("on", 1, 0)
    assert {name[-1] for request in listener.agent.requests for name in request.names if name[:12] == ber.arcs(ENTRY)} == {7}


def test_strangers_and_wrong_keys_change_nothing(listener):
    daemon = listener.start(trap_credentials="v3")
    worn = WORN, f"{STATE}.7", "i", SLEEP
    wrong = [V2C_FLAGS, "-v3 -u noc -l noAuthNoPriv".split() + ENGINE, V3_FLAGS + ENGINE + ["-A", "password-c"],
             V3_FLAGS + ENGINE + ["-X", "password-c"], V3_FLAGS + ENGINE + ["-u", "other"], V3_FLAGS + ENGINE + ["-l", "authNoPriv"]]
    for flags in wrong:
        listener.send(*worn, flags=flags)
    for _ in range(3):
        listener.send(*worn, flags=V3_FLAGS + ENGINE + ["--clientaddr=127.0.0.9"])
    assert listener.send(*worn, flags=V3_FLAGS + ["-A", "password-c", "-t", "1", "-r", "0"], tool="snmpinform") != 0
    until(lambda: listener.count("refused") >= len(wrong) and listener.count("unmatched") == 3)
    assert (daemon.alarms(), daemon.device("a:7")["cycles"], listener.agent.requests) == ({}, 0, [])
    assert daemon.log().count("was dropped") == 1


def test_an_old_v3_trap_cannot_be_played_back(listener):
    listener.start(trap_credentials="v3")
    for clock in "5,9000", "5,100":
        listener.send(CHANGED, f"{STATE}.7", "i", ON, flags=V3_FLAGS + ENGINE + ["-Z", clock])
    until(lambda: (listener.count("used"), listener.count("refused")) == (1, 1))


def test_end_of_life_from_an_alias(listener):
    daemon = listener.start(aliases=["127.0.0.9"])
    listener.send(WORN, f"{STATE}.7", "i", ON, flags=V2C_FLAGS + ["--clientaddr=127.0.0.9"])
    assert until(daemon.alarms)["a:7", "laser-wear"]["severity"] == "major"
    listener.send(MENDED, f"{STATE}.7", "i", ON)
    until(lambda: not daemon.alarms())


def test_end_of_life_of_an_unnamed_laser_is_the_agents_alarm_until_an_operator_ends_it(listener):
    daemon = listener.start()
    listener.send(WORN)
    assert list(until(daemon.alarms)) == [("a", "laser-wear")]
    daemon.kill()
    daemon.start().await_state("a:1", "on")
    assert list(daemon.alarms()) == [("a", "laser-wear")]
    listener.agent.set(row(3, serial="NEW"))
    listener.send(CHANGED, f"{STATE}.3", "i", ON)
    until(lambda: daemon.device("a:3")["serial"] == "NEW")
    assert list(daemon.alarms()) == [("a", "laser-wear")]
    daemon.as_admin()
    assert (daemon.ctl("replace", "a").returncode, daemon.alarms()) == (0, {})


def test_end_of_life_waits_for_the_first_poll(listener):
    listener.start(timeout="0.5s", retries=20).stop()
    listener.agent.silent = True
    daemon = listener.daemon.start()
    listener.send(WORN, f"{STATE}.7", "i", ON)
    until(lambda: listener.count("used"))
    listener.agent.silent = False
    assert list(until(daemon.alarms)) == [("a:7", "laser-wear")]


def test_a_dying_gasp_holds_while_the_device_is_down(listener):
    daemon = listener.start()
    listener.agent.set(row(7, 4, 2000) | row(8, 4))
    listener.send(GASP, "1.3.6.1.2.1.2.2.1.1.7", "i", 7)
    until(lambda: daemon.device("a:7")["lasers"][0]["current"] == 2)
    listener.send(CHANGED)
    daemon.await_state("a:8", "unknown")
    assert [daemon.device(name)["state"] for name in ("a:7", "a:9")] == ["off", "on"]


def test_beside_snmptrapd(daemon, new_agent, closing):
    relay = closing(Server())
    listener = Listener(daemon, new_agent(rows(range(1, 51)), host="127.0.0.5"), relay)
    listener.start(forwarders=["127.0.0.1"])
    (relay.folder / "trapd.conf").write_text(f"authCommunity net public\naddForwarderInfo yes\nforward default {listener.address}\n")
    with open(relay.folder / "log", "w") as log:
        relay.process = subprocess.Popen(["snmptrapd", "-f", "-C", "-c", relay.folder / "trapd.conf", "-X", "-Le", relay.address],
                                         stderr=log, env=relay.environment())
    until(lambda: "NET-SNMP version" in (relay.folder / "log").read_text())
    listener.send(WORN, f"{STATE}.7", "i", ON, flags=V2C_FLAGS + ["--clientaddr=127.0.0.5"], to=relay.address)
    assert list(until(daemon.alarms)) == [("a:7", "laser-wear")]


def state_trap(index, state):
    return ber.message(1, b"public", ber.TRAP, (1, 0, 0), [
        (ber.arcs(UPTIME), (ber.TICKS, 0)), (ber.arcs(TRAP_OID), (ber.OID, CHANGED)), (ber.arcs(f"{STATE}.{index}"), state)])


@pytest.mark.parametrize("indexes", [[7], range(1, 50)], ids=["one device", "many devices"])
def test_a_flood_of_traps_gives_no_device_more_time_than_has_passed(listener, closing, indexes):
    # A burst fits in the socket's buffer, and the pace is below the daemon's limit of 5,000 a second. So no trap is dropped.
    total, burst, per_second = 10000, 100, 4000
    sender = closing(socket.socket(type=socket.SOCK_DGRAM))
    started = time.monotonic()
    daemon = listener.start()
    sender.connect(("127.0.0.1", int(listener.address.split(":")[1])))

    def observed_seconds():
        seconds = [3600 * device["observed_hours"] for device in daemon.devices().values()]
        assert max(seconds) <= time.monotonic() - started
        return seconds

    flood_started = last_burst = time.monotonic()
    for first in range(0, total, burst):
        time.sleep(max(0, last_burst + burst / per_second - time.monotonic()))
        last_burst = time.monotonic()
        for n in range(first, first + burst):
            sender.send(state_trap(indexes[n % len(indexes)], (SLEEP, ON)[n // len(indexes) % 2]))
        until(lambda: listener.count("used") == first + burst)
        if first % 1000 == 0:
            observed_seconds()

    # No time was lost either. The daemon counts whole milliseconds.
    assert min(observed_seconds()) >= last_burst - flood_started - 0.01
    daemon.stop()
    assert daemon.verify() == []
    daemon.start()
    observed_seconds()
