"""What a static walk cannot show of the shipped amplifier profiles: traps, changes, and a faulty agent."""
import socket

import pytest

import ber
from agent import UPTIME
from harness import free_port, until

SYS_DESCR, SYS_OBJECT_ID, TRAP_OID = "1.3.6.1.2.1.1.1.0", "1.3.6.1.2.1.1.2.0", "1.3.6.1.6.3.1.1.4.1.0"

ADVA = "1.3.6.1.4.1.2544.1.11"
ADVA_CURRENT, ADVA_END_OF_LIFE_TRAP = f"{ADVA}.11.17.2.1.1.1.2", f"{ADVA}.7.5.0.20"
AMPLIFIER_SEVERITY, FACILITY_SEVERITY = f"{ADVA}.7.4.28.1.2", f"{ADVA}.7.4.7.1.2"
LOSS_OF_SIGNAL, END_OF_LIFE = 11, 20  # types of alarm
MAJOR, CLEARED = 3, 6
FIRST_PUMP, SECOND_PUMP, OTHER_CARDS_PUMP = "1.3.49408.0.15", "1.3.49664.0.15", "1.4.49408.0.15"


class AdvaShelf:
    """Two amplifier cards, a:1.3 and a:1.4, and a daemon that polls them and takes their traps."""

    def __init__(self, daemon, agent, sender):
        self.daemon, self.agent, self.sender = daemon, agent, sender
        port = free_port()
        agent.set({SYS_OBJECT_ID: (ber.OID, f"{ADVA}.1.1")}
                  | {f"{ADVA_CURRENT}.{pump}": 200 for pump in (FIRST_PUMP, SECOND_PUMP, OTHER_CARDS_PUMP)})
        daemon.configure([{"name": "a", "address": agent.address}], traps={"listen": f"127.0.0.1:{port}"}).start().await_devices(2)
        sender.connect(("127.0.0.1", port))

    def send_end_of_life(self, objects):
        """Returns once the daemon has used the trap."""
        used = self.daemon.get("status")["traps"]["used"]
        objects = {UPTIME: (ber.TICKS, 0), TRAP_OID: (ber.OID, ADVA_END_OF_LIFE_TRAP), **objects}
        self.sender.send(ber.message(1, b"public", ber.TRAP, (1, 0, 0), [(ber.arcs(name), value) for name, value in objects.items()]))
        until(lambda: self.daemon.get("status")["traps"]["used"] > used)

    def await_readings(self):
        """Returns once the daemon has twice read a change, so that one whole poll began after this call."""
        for _ in range(2):
            current = self.daemon.device("a:1.3")["lasers"][0]["current"] + 1
            self.agent.set({f"{ADVA_CURRENT}.{FIRST_PUMP}": int(current)})
            until(lambda: self.daemon.device("a:1.3")["lasers"][0]["current"] == current)

    def severities(self, **query):
        return {key: alarm["severity"] for key, alarm in self.daemon.alarms(**query).items()}


@pytest.fixture
def adva(daemon, new_agent, closing):
    return AdvaShelf(daemon, new_agent(), closing(socket.socket(type=socket.SOCK_DGRAM)))


def test_an_adva_trap_holds_without_an_alarm_table_until_severity_6_withdraws_it(adva):
    alarm = f"{AMPLIFIER_SEVERITY}.{SECOND_PUMP}.{END_OF_LIFE}"
    adva.send_end_of_life({alarm: MAJOR})
    adva.await_readings()
    assert adva.severities() == {("a:1.3", "laser-wear"): "major"}
    adva.send_end_of_life({alarm: CLEARED})
    until(lambda: not adva.severities())


def test_an_adva_clearance_raises_nothing(adva):
    adva.send_end_of_life({f"{AMPLIFIER_SEVERITY}.{FIRST_PUMP}.{END_OF_LIFE}": CLEARED})
    adva.send_end_of_life({f"{FACILITY_SEVERITY}.1.9.256.0.11.{END_OF_LIFE}": CLEARED})
    adva.await_readings()
    assert adva.severities(all="true") == {}


@pytest.mark.parametrize("objects", [{}, {f"{FACILITY_SEVERITY}.1.9.256.0.11.{END_OF_LIFE}": MAJOR}], ids=["no objects", "a transponder"])
def test_an_adva_trap_that_names_no_amplifier_is_the_agents_alarm(adva, objects):
    adva.send_end_of_life(objects)
    adva.await_readings()
    assert list(adva.severities()) == [("a", "laser-wear")]


@pytest.mark.parametrize("ending", [None, CLEARED], ids=["row removed", "row cleared"])
def test_the_adva_alarm_table_reports_and_withdraws_the_end_of_life_without_a_trap(adva, ending):
    other_alarms = {f"{AMPLIFIER_SEVERITY}.{pump}.{LOSS_OF_SIGNAL}": MAJOR for pump in (FIRST_PUMP, OTHER_CARDS_PUMP)}
    alarm = f"{AMPLIFIER_SEVERITY}.{SECOND_PUMP}.{END_OF_LIFE}"
    adva.agent.set(other_alarms | {alarm: MAJOR})
    adva.await_readings()
    assert adva.severities() == {("a:1.3", "laser-wear"): "major"}
    adva.agent.set(dict.fromkeys(other_alarms) | {alarm: ending})
    until(lambda: not adva.severities())


def test_an_fs_chassis_that_answers_getnext_on_an_inner_node_with_sysdescr_is_detected(daemon, new_agent):
    card = "1.3.6.1.4.1.40989.10.16.12.1"
    agent = new_agent({SYS_DESCR: "GLCY SNMP", SYS_OBJECT_ID: (ber.OID, SYS_OBJECT_ID[:-2]), f"{card}.9.0": 0, f"{card}.26.0": 18050})

    def read_next(name, sound=agent.read_next):
        """The chassis knows its scalars, with or without their 0. For any other name it starts from the top."""
        return sound(name) if name in agent.objects or name + (0,) in agent.objects else agent.read(ber.arcs(SYS_DESCR))

    agent.read_next = read_next
    device = daemon.configure([{"name": "a", "address": agent.address}]).start().await_state("a:12", "on")
    assert (device["name"], [laser["current"] for laser in device["lasers"]]) == ("slot 12", [180.5])
    assert (list(daemon.devices()), daemon.agent("a")["profiles"]) == (["a:12"], ["fs-fmt"])
    daemon.await_polls(4)
    assert daemon.alarms(all="true") == {}
