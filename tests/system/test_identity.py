"""History follows the unit, by its serial."""
import pytest

from harness import ON, SERIAL, SLEEP, STATE, row, until

GONE = dict.fromkeys(row(1))


def cycle(daemon, agent, name):
    for value, state in (SLEEP, "sleep"), (ON, "on"):
        agent.set({f"{STATE}.{name.split(':')[1]}": value})
        daemon.await_state(name, state)


def units(daemon):
    return {name: (device["serial"], device["cycles"]) for name, device in daemon.devices().items()}


def replacements(daemon, name):
    return daemon.get(f"devices/{name}/history")["replacements"]


def test_serials_that_swap_rows_keep_their_history_and_alarms(daemon, new_agent):
    agent = new_agent(row(1, current=45000) | row(2))
    daemon.configure({"a": agent}).start().await_devices(2)
    cycle(daemon, agent, "a:1")
    until(daemon.alarms)
    agent.set(row(1, serial="SN2") | row(2, current=45000, serial="SN1"))
    until(lambda: units(daemon) == {"a:1": ("SN2", 0), "a:2": ("SN1", 1)})
    assert list(daemon.alarms()) == [("a:2", "laser-wear")]
    assert replacements(daemon, "a:1") + replacements(daemon, "a:2") == []
    assert daemon.device("a:2", window="1h")["cycles"] == 1


def test_a_serial_that_flickers_is_the_same_unit(daemon, new_agent):
    agent = new_agent(row(1))
    daemon.configure({"a": agent}).start().await_devices(1)
    cycle(daemon, agent, "a:1")
    for serial in b"", "N/A", None, b"\0" * 8, "00000000", "SN1  ":
        agent.set({f"{SERIAL}.1": serial})
        daemon.await_polls(1)
        assert units(daemon) == {"a:1": ("SN1", 1)}


def test_a_new_serial_is_a_replacement(daemon, new_agent):
    agent = new_agent(row(1, current=45000))
    daemon.configure([{"name": "a", "address": agent.address, "model": "limited", "installed": "2019-04-01"}]).start().await_devices(1)
    cycle(daemon, agent, "a:1")
    until(daemon.alarms)
    agent.set(row(1, current=39000, serial="NEW"))
    until(lambda: units(daemon) == {"a:1": ("NEW", 0)})
    assert daemon.alarms() == {} and daemon.device("a:1")["installed"] > "2026"
    daemon.kill()
    (record,) = replacements(daemon.start(), "a:1")
    assert (record["old"]["serial"], record["old"]["cycles"], record["new"]["serial"], record["failed"]) == ("SN1", 1, "NEW", False)

    daemon.as_admin()
    daemon.ctl("replace", "a:1", "--failed").check_returncode()
    daemon.kill()
    assert [(record["old"]["serial"], record["failed"]) for record in replacements(daemon.start(), "a:1")] == [("SN1", True)]


@pytest.mark.parametrize("order", ["leaves first", "arrives first"])
def test_a_unit_moves_to_another_agent(daemon, new_agent, order):
    old, new = new_agent(row(1)), new_agent(row(5))
    settings = [{"name": "old", "address": old.address}, {"name": "new", "address": new.address}]
    daemon.configure(settings).start().await_devices(2)
    cycle(daemon, old, "old:1")
    if order == "arrives first":
        settings[0] |= {"state_interval": "1h", "current_interval": "1h"}
        daemon.configure(settings).reload()
        polled = len(old.requests)
        until(lambda: len(old.requests) > polled)
        daemon.await_polls(1)
    old.set(row(1, state=9))  # still provisioned, but offline
    if order == "leaves first":
        daemon.await_state("old:1", "unknown")
    new.set(row(7, serial="SN1"))
    daemon.await_state("new:7", "on")
    daemon.configure({"old": old, "new": new}).reload()
    until(lambda: units(daemon)["new:7"] == ("SN1", 1))
    daemon.await_polls(2)
    assert units(daemon) == {"new:5": ("SN5", 0), "new:7": ("SN1", 1), "old:1": (None, 0)}
    assert replacements(daemon, "old:1") == []


def test_amplifiers_on_one_card_stay_apart(daemon, new_agent):
    agent = new_agent(row(1, serial="CARD") | row(2, serial="CARD"))
    daemon.configure({"a": agent}).start().await_devices(2)
    cycle(daemon, agent, "a:1")
    agent.set(row(1, state=9, serial="CARD"))
    daemon.await_state("a:1", "unknown")
    daemon.await_polls(1)
    assert units(daemon) == {"a:1": ("CARD", 1), "a:2": ("CARD", 0)}


def test_a_replacement_by_hand(daemon, new_agent):
    agent = new_agent(row(1, current=45000))
    daemon.configure({"a": agent}).start()
    until(daemon.alarms)
    agent.set(row(1, current=39000))
    daemon.await_polls(1)
    refused = daemon.ctl("replace", "a:1")
    assert refused.returncode == 1 and "lifetimed.db.token" in refused.stderr

    daemon.as_admin()
    assert [daemon.request("/api/v1/devices/a:1/replace", "POST", body)[0] for body in ({"faild": True}, b"{", b"[]")] == [400] * 3
    assert "it had failed" in daemon.ctl("replace", "a:1", "--failed", "--reason", "pump 🔥").stdout
    daemon.kill()
    daemon.start().await_polls(3)
    (record,) = replacements(daemon, "a:1")
    assert (record["failed"], record["by"], record["reason"], daemon.alarms()) == (True, "admin", "pump 🔥", {})
    assert "after failing" in daemon.ctl("show", "a:1").stdout


def test_a_position_that_vanishes_is_retired_and_may_return(daemon, new_agent):
    agent = new_agent(row(1) | row(2))
    daemon.configure({"a": agent}, poll={"retire_after": "2s"}).start().await_devices(2)
    cycle(daemon, agent, "a:1")
    agent.set(GONE)
    assert list(daemon.await_devices(1)) == ["a:2"]
    assert (daemon.device("a:1")["retired"], daemon.device("a:1")["cycles"]) == (True, 1)
    agent.set(row(1))
    assert daemon.await_devices(2)["a:1"]["cycles"] == 1
