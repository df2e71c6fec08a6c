"""Which unit is where, and what a dark laser means, on equipment that tells little."""
import pytest

import ber
import snmprec
from agent import UPTIME
from harness import CURRENT, ENTRY, LIMITS, OFF, ROOT, SERIAL, STATE, TABLE, row, run, until

DOM = "1.3.6.1.4.1.2636.3.60.1.1.1.1"
LANES = "1.3.6.1.4.1.2636.3.60.1.2.1.1.7"
IF_NAME, IF_ADMIN = "1.3.6.1.2.1.31.1.1.1.1", "1.3.6.1.2.1.2.2.1.7"
PART, LIMIT = f"{ENTRY}.5", f"{ENTRY}.6"
UP, DOWN = 1, 2


def optic(index, name, current, warning=80, alarm=90):
    """One Juniper module. The currents are in mA."""
    return {f"{DOM}.6.{index}": round(1000 * current), f"{DOM}.8.{index}": 40, f"{DOM}.13.{index}": 1000 * alarm,
            f"{DOM}.15.{index}": 1000 * warning, f"{IF_NAME}.{index}": name, f"{IF_ADMIN}.{index}": UP}


def empty_cage(index):
    return {f"{DOM}.{column}.{index}": 0 for column in (6, 8, 13, 15)}


def lanes(index, *currents):
    return {f"{LANES}.{index}.{lane}": 1000 * current for lane, current in enumerate(currents)}


def currents(device):
    return [laser["current"] for laser in device["lasers"]]


def replacements(daemon, *ids):
    return [len(daemon.get(f"devices/{name}/history")["replacements"]) for name in ids]


def unit_of(daemon, name):
    return daemon.sql(
        f"SELECT units.id FROM units JOIN devices ON devices.id = units.device WHERE devices.name = '{name}'")


@pytest.fixture
def switch(daemon, new_agent):
    """Starts the daemon on a switch, and waits until it knows what each laser usually draws."""
    def start(objects):
        agent = new_agent(objects)
        daemon.configure([{"name": "sw", "address": agent.address}]).start().await_polls(4)
        return agent
    return start


def test_without_a_serial_history_follows_the_name(daemon, switch):
    agent = switch(optic(1, "xe-0/0/1", 6, 11, 12) | optic(2, "xe-0/0/2", 40) | {UPTIME: (ber.TICKS, 900000)})
    weak, strong = unit_of(daemon, "sw:1"), unit_of(daemon, "sw:2")
    assert daemon.as_admin().ctl("set", "sw:xe-0/0/1", "--threshold", "8").returncode == 0
    agent.set(optic(2, "xe-0/0/1", 6, 11, 12) | optic(1, "xe-0/0/2", 40) | {UPTIME: (ber.TICKS, 100)})
    until(lambda: daemon.device("sw:1")["name"] == "xe-0/0/2")
    daemon.await_polls(4)
    assert (unit_of(daemon, "sw:2"), unit_of(daemon, "sw:1")) == (weak, strong)
    assert (daemon.alarms(), replacements(daemon, "sw:1", "sw:2")) == ({}, [0, 0])
    assert [device["lasers"][0]["threshold"] for device in daemon.devices().values()] == [80, 8]

    # The port now moves to an index that was never used, and its old position loses the name.
    agent.set(dict.fromkeys(optic(2, "", 0)) | optic(7, "xe-0/0/1", 6, 11, 12))
    until(lambda: "sw:7" in daemon.devices())
    assert (unit_of(daemon, "sw:7"), list(daemon.devices())) == (weak, ["sw:1", "sw:7"])


def test_a_renamed_port_keeps_its_unit(daemon, switch):
    agent = switch(optic(1, "xe-0/0/1", 6))
    before = unit_of(daemon, "sw:1")
    agent.set({f"{IF_NAME}.1": "ge-0/0/1"})
    until(lambda: daemon.device("sw:1")["name"] == "ge-0/0/1")
    assert (unit_of(daemon, "sw:1"), replacements(daemon, "sw:1")) == (before, [0])


def test_names_are_unique_within_an_agent_and_survive_a_restart(daemon, switch):
    agent = switch(optic(1, "uplink", 6) | optic(2, "uplink", 7) | optic(3, "1", 8) | optic(4, "", 9))
    agent.silent = True
    daemon.stop()
    assert [device["name"] for device in daemon.start().devices().values()] == ["uplink (1)", "uplink (2)", "1 (3)", "4"]


def test_other_limits_in_a_module_mean_a_replacement(daemon, switch):
    agent = switch(optic(1, "xe-0/0/1", 5.7, 11, 12) | optic(2, "xe-0/0/2", 6, 11, 12))
    agent.set(optic(1, "xe-0/0/1", 33) | optic(2, "xe-0/0/2", 6, 0, 0))
    until(lambda: replacements(daemon, "sw:1") == [1])
    agent.set(optic(2, "xe-0/0/2", 6, 11, 12))
    daemon.await_polls(4)
    (laser,) = daemon.device("sw:1")["lasers"]
    assert (laser["current"], laser["threshold"], laser["max"]) == (33, 80, 90)
    assert (daemon.alarms(), replacements(daemon, "sw:1", "sw:2")) == ({}, [1, 0])


def test_a_dead_lane_has_failed(daemon, switch):
    agent = switch(optic(1, "et-0/0/1", 0) | lanes(1, 7, 8, 7, 8))
    agent.set(lanes(1, 0))
    alarm = until(daemon.alarms)["sw:1", "laser-failed"]
    assert (alarm["severity"], alarm["laser"], currents(daemon.device("sw:1"))) == ("critical", "0", [0, 8, 7, 8])


def test_a_dark_module_is_suspect_until_its_port_is_shut_down(daemon, switch):
    agent = switch(optic(1, "xe-0/0/1", 6) | optic(2, "et-0/0/2", 0) | lanes(2, 7, 8))
    agent.set({f"{DOM}.6.1": 0} | lanes(2, 0, 0))
    alarms = until(lambda: len(found := daemon.alarms()) == 2 and found)
    assert set(alarms) == {("sw:1", "suspect-reading"), ("sw:2", "suspect-reading")}
    assert "drew 6 mA" in alarms["sw:1", "suspect-reading"]["text"]
    daemon.stop()
    device = daemon.start().device("sw:1")
    assert (currents(device), device["health"], len(daemon.alarms())) == ([0], "watch", 2)
    agent.set({f"{IF_ADMIN}.1": DOWN} | lanes(2, 7, 8))
    until(lambda: not daemon.alarms())
    daemon.await_state("sw:1", "off")


def test_what_is_shut_down_or_pulled_out_raises_nothing(daemon, switch):
    agent = switch(optic(1, "xe-0/0/1", 6) | optic(2, "et-0/0/2", 0) | lanes(2, 7, 8) | optic(3, "xe-0/0/3", 6) | optic(4, "xe-0/0/4", 6))
    agent.set({f"{IF_ADMIN}.{index}": DOWN for index in (1, 2, 4)} | {f"{DOM}.6.1": 0, f"{DOM}.6.4": 95000} | lanes(2, 0) | empty_cage(3))
    daemon.await_polls(5)
    assert (daemon.alarms(), daemon.device("sw:1")["state"], currents(daemon.device("sw:4"))) == ({}, "off", [95])
    assert (daemon.device("sw:3")["health"], daemon.get("status")["coverage"]["shut_down"]) == ("unknown", 3)


def test_an_optic_over_the_limit_of_its_switch_is_critical(daemon, switch):
    switch(optic(1, "xe-0/0/1", 95))
    assert until(daemon.alarms)["sw:1", "laser-wear"]["severity"] == "critical"


def test_a_cage_is_listed_once_a_laser_in_it_is_lit(daemon, switch):
    agent = switch(optic(1, "xe-0/0/1", 6) | optic(2, "xe-0/0/2", 0) | empty_cage(3))
    assert list(daemon.devices()) == ["sw:1"]
    agent.set(optic(2, "xe-0/0/2", 7))
    assert daemon.await_state("sw:2", "on")["name"] == "xe-0/0/2"


def test_silence_is_no_proof_that_a_unit_has_left(daemon, new_agent):
    worn, other = new_agent(row(1, current=45000, serial="FACTORY")), new_agent(row(9))
    daemon.configure({"a": worn, "b": other}, poll={"timeout": "0.3s", "retries": 0}).start()
    until(lambda: ("a:1", "laser-wear") in daemon.alarms())
    before = unit_of(daemon, "a:1")
    worn.silent = True
    until(lambda: ("a", "agent-unreachable") in daemon.alarms())
    other.set(row(1, serial="FACTORY"))
    until(lambda: daemon.devices().get("b:1", {}).get("serial") == "FACTORY")
    assert unit_of(daemon, "a:1") == before != unit_of(daemon, "b:1")
    assert [key for key in daemon.alarms() if key[1] == "laser-wear"] == [("a:1", "laser-wear")]


@pytest.mark.parametrize("first_seen", ["the blank serial", "the new position"])
def test_history_follows_a_unit_whose_successor_has_no_serial(daemon, new_agent, first_seen):
    a, b = new_agent(row(1, serial="MOVER")), new_agent(row(9))
    daemon.configure({"a": a, "b": b}).start().await_polls(2)
    before = unit_of(daemon, "a:1")
    if first_seen == "the blank serial":
        a.set({f"{SERIAL}.1": "N/A"})
        daemon.await_polls(2)
        assert (unit_of(daemon, "a:1"), replacements(daemon, "a:1")) == (before, [0])
        b.set(row(1, serial="MOVER"))
    else:
        a.silent = True
        asked = len(a.requests)
        until(lambda: len(a.requests) > asked)
        b.set(row(1, serial="MOVER"))
        daemon.await_state("b:1", "on")
        a.set({f"{SERIAL}.1": "N/A"})
        a.silent = False
    until(lambda: daemon.device("a:1")["serial"] is None)
    assert (unit_of(daemon, "b:1"), replacements(daemon, "a:1", "b:1")) == (before, [1, 0])


WITH_PART = TABLE | {"part": {"oid": PART}}
MODELS = {"limited": LIMITS, "family": {"part_numbers": ["onu-*"], "laser": {"threshold": 60}},
          "small": {"part_numbers": ["ONU-S?", "ONU [old]"], "laser": {"threshold": 20}}}


def test_a_model_follows_the_part_number_through_a_swap(daemon, new_agent):
    parts = ["ONU-L1", "ONU-S1", "OTHER", "ONU [old]", "N/A"]
    agent = new_agent({key: value for index, part in enumerate(parts, 1) for key, value in (row(index) | {f"{PART}.{index}": part}).items()})
    daemon.configure({"a": agent}, devices=[WITH_PART], models=MODELS).start()
    until(lambda: set(daemon.alarms()) == {("a:2", "laser-wear"), ("a:4", "laser-wear")})
    assert [device["model"] for device in daemon.devices().values()] == ["family", "small", "limited", "small", "limited"]

    daemon.as_admin().request("/api/v1/devices/a:2", "PATCH", {"price": 5})
    agent.set({f"{SERIAL}.2": "NEW", f"{PART}.2": "ONU-L2"})
    until(lambda: set(daemon.alarms()) == {("a:4", "laser-wear")})
    assert daemon.alarms(all="true")["a:2", "laser-wear"]["serial"] == "SN2"
    device = daemon.device("a:2")
    assert (device["part"], device["model"], daemon.sql("SELECT model FROM replacements")) == ("ONU-L2", "family", [("small",)])

    daemon.configure({"a": agent}, devices=[WITH_PART]).reload()
    until(lambda: list(daemon.alarms()) == [("lifetimed", "config")])
    assert '"small" was removed from the config while a:4 used it' in daemon.alarms()["lifetimed", "config"]["text"]
    assert {device["model"] for device in daemon.devices().values()} == {"limited"}


def test_one_part_number_in_two_models_is_refused(daemon):
    daemon.configure(models={"one": {"part_numbers": "X*"}, "two": {"part_numbers": ["Y", "x*"]}})
    result = run("lifetimed", "--check", "-c", daemon.path)
    assert result.returncode != 0 and '"x*" is also in the model one' in result.stderr


def test_another_part_without_a_serial_is_a_replacement(daemon, new_agent):
    agent = new_agent(row(1, serial=None) | {f"{PART}.1": "ONU-L1"})
    daemon.configure({"a": agent}, devices=[WITH_PART]).start().await_polls(1)
    agent.set({f"{PART}.1": ""})
    daemon.await_polls(1)
    assert (daemon.device("a:1")["part"], replacements(daemon, "a:1")) == ("ONU-L1", [0])
    agent.set({f"{PART}.1": "ONU-L2"})
    until(lambda: replacements(daemon, "a:1") == [1])
    assert daemon.device("a:1")["part"] == "ONU-L2"


@pytest.mark.parametrize("inferred", ["current", "max"])
def test_what_is_inferred_raises_only_a_warning(daemon, new_agent, inferred):
    laser = {"current": {"oid": CURRENT, "scale": 0.001}, "max": {"oid": LIMIT}}
    laser[inferred]["inferred"] = True
    agent = new_agent(row(1, current=55000) | row(2) | {f"{LIMIT}.1": 50})
    daemon.configure([{"name": "a", "address": agent.address}], devices=[TABLE | {"lasers": [laser]}]).start().await_polls(1)
    agent.set({f"{CURRENT}.2": 0})
    until(lambda: len(daemon.alarms()) == 2)
    agent.silent = True
    daemon.stop()
    alarms, worn = daemon.start().alarms(), daemon.device("a:1")
    assert alarms["a:1", "laser-wear"]["severity"] == "warning" and "inferred" in alarms["a:1", "laser-wear"]["text"]
    assert (worn["health"], worn["replace_by"], worn["remaining_life_hours"] > 0) == ("watch", None, True)
    assert (alarms["a:2", "laser-failed"]["severity"], daemon.device("a:2")["health"]) == {
        "current": ("warning", "watch"), "max": ("critical", "failed")}[inferred]


def test_a_stated_limit_is_not_softened_by_an_inferred_one(daemon, new_agent):
    laser = {"current": {"oid": CURRENT, "scale": 0.001}, "max": {"oid": LIMIT, "inferred": True}}
    agent = new_agent(row(1, current=55000) | {f"{LIMIT}.1": 50})
    daemon.configure({"a": agent}, devices=[TABLE | {"lasers": [laser]}], models={"limited": {"laser": {"threshold": 45}}}).start()
    assert until(daemon.alarms)["a:1", "laser-wear"]["severity"] == "major"


def test_an_inferred_state_is_remembered_once_it_has_shown_rest(daemon, new_agent):
    agent = new_agent(row(1) | row(2))
    daemon.configure({"a": agent}, devices=[TABLE | {"state": TABLE["state"] | {"inferred": True}}]).start().await_polls(1)
    agent.set({f"{STATE}.2": OFF})
    daemon.await_state("a:2", "off")
    assert daemon.sql("SELECT rest_inferred FROM units ORDER BY id") == [(None,), (1,)]


def walk(name):
    return snmprec.objects((ROOT / f"tests/walks/{name}.snmprec").read_text())


@pytest.mark.parametrize("name, column, lanes", [
    ("entity-sensors.sonic", "1.3.6.1.2.1.99.1.1.1.4", (141, 142)), ("entity-sensors.lanes", "1.3.6.1.2.1.99.1.1.1.4", (111, 121)),
    ("cisco-sensors.lanes", "1.3.6.1.4.1.9.9.91.1.1.1.1.4", (13, 14))])
def test_a_lane_that_is_a_device_of_its_own_fails_only_beside_a_lit_one(daemon, new_agent, name, column, lanes):
    one, both = new_agent(walk(name)), new_agent(walk(name))
    daemon.configure([{"name": "one", "address": one.address}, {"name": "both", "address": both.address}]).start().await_polls(2)
    one.set({f"{column}.{lanes[0]}": 1})
    both.set({f"{column}.{lane}": 1 for lane in lanes})
    until(daemon.alarms)
    daemon.await_polls(2)
    assert {key: alarm["severity"] for key, alarm in daemon.alarms().items()} == {(f"one:{lanes[0]}", "laser-failed"): "critical"}


@pytest.mark.parametrize("hidden, lost", [(ENTRY, "any of its 3 devices"), (CURRENT, "the current of 3 devices")])
def test_a_table_that_vanishes_is_not_lost_in_silence(daemon, new_agent, hidden, lost):
    objects = row(1) | row(2) | row(3) | {UPTIME: (ber.TICKS, 100)}
    agent = new_agent(objects)
    daemon.configure({"a": agent}).start().await_polls(1)
    agent.set({name: None for name in objects if name.startswith(hidden + ".")})
    assert lost in until(daemon.alarms)["a", "agent-incomplete"]["text"]
    assert [device["health"] for device in daemon.devices().values()] == ["unknown"] * 3
    agent.set(objects)
    until(lambda: not daemon.alarms() and [device["health"] for device in daemon.devices().values()] == ["ok"] * 3)


def test_status_shows_mistakes_in_a_model_and_a_pattern_names_a_pump(daemon, new_agent):
    lasers = [{"name": "OM-1-7-2", "current": {"oid": CURRENT, "scale": 0.001}, "max": {"oid": LIMIT}}]
    agent = new_agent(row(1) | {f"{PART}.1": "AMP-1", f"{LIMIT}.1": 50})

    def configure(model):
        return daemon.configure([{"name": "a", "address": agent.address}], devices=[WITH_PART | {"lasers": lasers}], models={"amp": model})

    configure({"part_numbers": ["AMP-1", "APM-2"], "laser": {"max": 50000}, "lasers": {"2": {"threshold": 30}}}).start().await_polls(1)
    typo, laser, unit = daemon.get("status")["model_warnings"]
    assert '"APM-2"' in typo and 'is named "OM-1-7-2"' in laser and "50000" in unit and typo in daemon.ctl("status").stdout
    configure({"part_numbers": ["AMP-1"], "lasers": {"*-1": {"threshold": 10}, "*-2": {"threshold": 30}}}).reload()
    assert until(daemon.alarms)["a:1", "laser-wear"]["threshold"] == 30
    (unused,) = daemon.get("status")["model_warnings"]
    assert '"*-1"' in unused and list(daemon.devices(part="amp-*")) == ["a:1"]


def test_the_lanes_of_one_module_are_one_swap_in_the_plan(daemon, new_agent):
    models = {"low": {"laser": {"threshold": 6.2}}}
    agents = [{"name": name, "address": new_agent(walk(family)).address, "model": "low"}
              for name, family in [("sonic", "entity-sensors.sonic"), ("cisco", "cisco-sensors.lanes")]]
    daemon.configure(agents, models=models).start()
    until(lambda: len(daemon.alarms()) == 4)
    swaps = [swap["full_name"] for link in daemon.get("plan")["links"] for visit in link["visits"] for swap in visit["swaps"]]
    assert sorted(swaps) == ["cisco:Hu1/0/2 lane 1", "cisco:Te1/1", "sonic:Eth9(Port9) lane 2"]


def test_a_null_is_no_reading_and_no_loss(daemon, new_agent):
    agent = new_agent(row(1) | row(2, current=(ber.NULL, None), serial=(ber.NULL, None)))
    daemon.configure({"a": agent}).start().await_polls(5)
    assert (daemon.alarms(), daemon.agent("a")["last_error"], list(map(currents, daemon.devices().values()))) == ({}, None, [[35], []])


def test_empty_cages_that_were_once_listed_go_without_an_alarm(daemon, new_agent):
    agent = new_agent({f"{CURRENT}.1": 0, f"{CURRENT}.2": 0})
    cage = {"kind": "transceiver", "lasers": TABLE["lasers"]}
    daemon.configure({"a": agent}, devices=[cage]).start().await_devices(2)
    daemon.stop()
    daemon.configure({"a": agent}, devices=[cage | {"optional": True}]).start().await_polls(5)
    assert daemon.alarms() == {}
    assert daemon.sql("SELECT count(*) FROM devices WHERE gone_since") == [(2,)]
