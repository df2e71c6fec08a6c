"""Renamed agents and edited profiles lose no threshold, fake no replacement and leave no ghost. The equipment is made up."""
import pytest

from harness import CURRENT, ENTRY, TABLE, TEMPERATURE, row, rows, run, until
from receivers import Alertmanager, Postgres
from test_format_1 import LAST_START, restore, set_clock

OTHER_SERIAL = f"{ENTRY}.9"
PAST = "time,device,kind,duration,sleep_time,cycles,label_street\n2024-01-01,{}:1,onu,31536000,3153600,400,Mill Lane\n"


def entry(name, agent, **more):
    return {"name": name, "address": agent.address, "profile": "test", "model": "limited", **more}


def lower_threshold(daemon, device):
    """Returns the alarm that results, which is acknowledged."""
    daemon.request(f"/api/v1/devices/{device}", "PATCH", {"laser": {"threshold": 33}})
    alarm = until(lambda: daemon.alarms().get((device, "laser-wear")))
    daemon.post(f"alarms/{alarm['id']}/ack", reason="ticket 4711")
    return alarm


def standing(hook):
    """What an NMS shows that knows alarms by resource and type."""
    shown = {}
    for body in hook.bodies():
        shown[body["resource"], body["type"]] = not body["cleared"]
    return {resource for (resource, _), raised in shown.items() if raised}


def gist(daemon):
    return {resource: (alarm["id"], alarm["operator_state"], alarm["threshold"]) for (resource, _), alarm in daemon.alarms().items()}


def restart(daemon):
    daemon.stop()
    return daemon.start()


def copy_history(daemon, other):
    other.configure().start().as_admin()
    for what in "states", "readings", "devices":
        other.ctl("import", "-", input=daemon.ctl("export", what).stdout).check_returncode()
    return other.devices()


def test_all_follows_a_renamed_agent_there_and_back(daemon, other_daemon, new_agent, hook):
    agent = new_agent(rows([1, 2, 3], serial=None))
    notify = [hook.setting()]
    daemon.configure([entry("a", agent, renamed_from="never-was")], notify=notify).start().as_admin().await_devices(3)
    daemon.upload(PAST.format("a"))
    daemon.post("devices/a:3/replace", reason="dead")
    first, second = lower_threshold(daemon, "a:1"), lower_threshold(daemon, "a:2")
    until(lambda: standing(hook) == {"a:1", "a:2"})
    daemon.post(f"alarms/{second['id']}/shelve")

    for name, former, apply in ("b", "a", daemon.reload), ("c", "b", lambda: restart(daemon)), ("a", "c", daemon.reload), ("b", "a", daemon.reload):
        daemon.configure([entry(name, agent, renamed_from=former)], notify=notify)
        apply()
        assert gist(daemon) == {f"{name}:1": (first["id"], "ack", 33), f"{name}:2": (second["id"], "shelved", 33)}
        assert (list(daemon.devices()), daemon.devices(retired="true")) == ([f"{name}:{n}" for n in (1, 2, 3)], {})
        assert daemon.device(f"{former}:1")["id"] == f"{name}:1" and daemon.device(f"{name}:1")["labels"] == {"street": "Mill Lane"}
        assert [swap["reason"] for swap in daemon.get(f"devices/{name}:3/history")["replacements"]] == ["dead"]
        daemon.await_delivery()
        assert standing(hook) == {f"{name}:1", f"{name}:2"} and daemon.verify() == []
    copied = copy_history(daemon, other_daemon)
    assert list(copied) == ["b:1", "b:2", "b:3"] and copied["b:1"]["cycles"] == 400

    # The key has been left in the config, and other equipment has the old name for a while.
    daemon.configure([entry("b", agent, renamed_from="a"), entry("a", new_agent(row(1, serial=None)))]).reload()
    daemon.await_devices(4)
    assert "renamed_from has no effect" in daemon.log()
    daemon.configure([entry("b", agent, renamed_from="a")]).reload()
    assert daemon.device("b:1")["cycles"] == 400 and list(daemon.devices(retired="true")) == ["a:1"]


def test_a_forgotten_key_can_be_added_late(daemon, other_daemon, new_agent, hook):
    agent = new_agent(row(1, serial=None) | row(2))
    notify = [hook.setting()]
    daemon.configure([entry("a", agent)], notify=notify).start().as_admin().await_devices(2)
    daemon.post("devices/a:1/replace", reason="dead")
    daemon.await_polls(1)
    unit, = daemon.sql("SELECT u.id FROM units u JOIN devices d ON d.id = device WHERE d.name = 'a:1'")
    first, _ = lower_threshold(daemon, "a:1"), lower_threshold(daemon, "a:2")

    daemon.configure([entry("b", agent)], notify=notify).reload()
    until(lambda: list(gist(daemon)) == ["b:2"])  # the threshold has followed the serial
    assert list(daemon.devices()) == ["b:1", "b:2"]

    daemon.configure([entry("b", agent, renamed_from="a")], notify=notify).reload()
    until(lambda: len(gist(daemon)) == 2)
    restart(daemon).await_delivery()
    assert gist(daemon)["b:1"] == (first["id"], "ack", 33) and gist(daemon)["b:2"][1:] == ("ack", 33)
    assert daemon.sql("SELECT u.id FROM units u JOIN devices d ON d.id = device WHERE d.name = 'b:1'") == [unit]
    assert [swap["reason"] for swap in daemon.get("devices/b:1/history")["replacements"]] == ["dead"]
    assert standing(hook) == set(daemon.devices()) == set(copy_history(daemon, other_daemon)) == {"b:1", "b:2"}


def test_no_ghost_stays_in_alertmanager_or_postgresql(daemon, new_agent, hook, closing):
    agent, manager, postgres = new_agent(row(1) | {f"{OTHER_SERIAL}.1": b"X1"}), closing(Alertmanager(hook)), closing(Postgres())
    outside = {"notify": [{"type": "alertmanager", "url": f"http://{manager.address}"}], "postgres": {"url": postgres.url, "interval": "1s"}}

    def shown():
        return ([(alert["labels"]["agent"], alert["labels"]["resource"]) for alert in manager.firing()],
                postgres.psql("SELECT id FROM figures").stdout.split(),
                postgres.psql("SELECT DISTINCT device, agent, serial FROM transitions").stdout.split())

    daemon.configure([entry("a", agent)], **outside).start().as_admin().await_devices(1)
    lower_threshold(daemon, "a:1")
    until(lambda: shown() == ([("a", "a:1")], ["a:1"], ["a:1|a|SN1"]))
    daemon.configure([entry("b", agent, renamed_from="a")], devices=[TABLE | {"prefix": "onu", "serial": {"oid": OTHER_SERIAL}}], **outside).reload()
    until(lambda: shown() == ([("b", "b:onu1")], ["b:onu1"], ["b:onu1|b|X1"]))


def test_a_database_of_release_0_1_0_verifies_after_its_agent_is_renamed(daemon, new_agent):
    agent = new_agent()
    agent.silent = True
    restore(daemon.folder / "lifetimed.db")
    set_clock(daemon, LAST_START)
    daemon.configure([entry("b", agent, renamed_from="a")]).start()
    assert any(daemon.get(f"devices/b:{n}/history")["replacements"] for n in (3, 4))
    assert daemon.sql("SELECT count(*) FROM alarms WHERE resource LIKE 'a:%'") == [(0,)] and daemon.verify() == []


@pytest.mark.parametrize("agents, complaint", [
    ([("a", "a")], "own name"), ([("a", "b:1")], "without a colon"), ([("a", "c"), ("b", "c")], "only one can get its history")])
def test_a_wrong_former_name_is_refused_in_an_inventory_too(daemon, agents, complaint):
    (daemon.folder / "agents.csv").write_text("name,address,renamed_from\n" + "".join(f"{name},127.0.0.1,{former}\n" for name, former in agents))
    result = run("lifetimed", "--check", "-c", daemon.configure(inventory=["agents.csv"]).path)
    assert result.returncode == 1 and complaint in result.stderr


def test_no_edit_of_a_profile_loses_a_threshold_or_fakes_a_swap(daemon, new_agent, hook):
    agent = new_agent(rows([1, 2, 3]) | {f"{OTHER_SERIAL}.{n}": f"X{n}".encode() for n in (1, 2, 3)})
    notify = [hook.setting()]
    daemon.configure({"a": agent}, notify=notify).start().as_admin().await_devices(3)
    daemon.request("/api/v1/devices/a:1", "PATCH", {"lasers": {"1": {"threshold": 33}}})
    alarm = until(lambda: daemon.alarms().get(("a:1", "laser-wear")))
    daemon.post(f"alarms/{alarm['id']}/ack")

    everything = {"prefix": "amp", "kind": "edfa", "serial": {"oid": OTHER_SERIAL}, "lasers": [{"name": "pump", "current": {"oid": CURRENT, "scale": 0.001}}]}
    for edit, apply, id, serial, laser in [(everything, lambda: restart(daemon), "a:amp1", "X1", "pump"), ({}, daemon.reload, "a:1", "SN1", "1"),
                                           (everything, daemon.reload, "a:amp1", "X1", "pump")]:
        daemon.configure({"a": agent}, devices=[TABLE | edit], notify=notify)
        apply()
        until(lambda: daemon.devices().get(id, {}).get("serial") == serial)
        assert [(each["name"], each["threshold"]) for each in daemon.device(id)["lasers"]] == [(laser, 33)]
        assert gist(daemon) == {id: (alarm["id"], "ack", 33)}
        assert daemon.sql("SELECT (SELECT count(*) FROM devices), count(*), (SELECT count(*) FROM replacements) FROM units") == [(3, 3, 0)]
        daemon.await_delivery()
        assert standing(hook) == {id}

    daemon.stop()
    agent.set({f"{OTHER_SERIAL}.2": b"Y7"})
    daemon.start()
    until(lambda: daemon.sql("SELECT count(*) FROM replacements") == [(1,)])
    assert [each["name"] for each in daemon.device("a:amp1")["lasers"]] == ["pump"] and "a:amp1,pump," in daemon.export("readings")
    assert daemon.sql("SELECT DISTINCT laser FROM daily_readings WHERE unit = 1") == [("1",)]


def test_a_serial_from_the_wrong_column_goes_with_the_edit_and_an_imported_one_stays(daemon, new_agent):
    agents = {"a": new_agent(row(1) | row(2, current=45000, serial=None) | row(3, serial=None) | {f"{TEMPERATURE}.3": None})}

    def serials():
        return [device["serial"] for _, device in sorted(daemon.devices().items())]

    daemon.configure(agents).start().as_admin().await_devices(3)
    daemon.upload("time,device,serial,current\n2024-01-01,a:3,TYPED,35\n")
    for apply in daemon.reload, lambda: restart(daemon):
        daemon.configure(agents, devices=[TABLE | {"serial": {"oid": TEMPERATURE}}]).reload()
        until(lambda: serials() == ["40", "40", "TYPED"] and ("a:2", "laser-wear") in daemon.alarms())
        daemon.configure(agents)
        apply()
        until(lambda: serials() == ["SN1", None, "TYPED"] and daemon.alarms()["a:2", "laser-wear"]["serial"] is None)
    assert daemon.sql("SELECT count(*), count(serial), (SELECT count(*) FROM replacements) FROM units") == [(3, 2, 0)]


def test_a_mistyped_current_is_reported_and_keeps_true_alarms(daemon, new_agent):
    agents, incomplete, worn = {"a": new_agent(row(1) | row(2, current=45000))}, ("a", "agent-incomplete"), ("a:2", "laser-wear")
    daemon.configure(agents).start()
    alarm = until(lambda: daemon.alarms().get(worn))
    daemon.configure(agents, devices=[TABLE | {"lasers": [{"current": {"oid": CURRENT + "9"}}]}]).reload()
    assert "a current that 2 devices gave until the profile was edited" in until(lambda: daemon.alarms().get(incomplete))["text"]
    restart(daemon).await_polls(1)
    assert set(daemon.alarms()) == {incomplete, worn} and "since its profile was edited" in daemon.agent("a")["last_error"]
    assert "since the profile was edited" in daemon.device("a:1")["health_reason"]

    daemon.configure(agents).reload()
    until(lambda: list(daemon.alarms()) == [worn] and daemon.agent("a")["last_error"] is None)
    assert daemon.alarms()[worn]["id"] == alarm["id"] and daemon.device("a:1")["health"] == "ok"

    daemon.configure(agents, devices=[{key: value for key, value in TABLE.items() if key != "lasers"}]).reload()
    until(lambda: not daemon.alarms())
    assert daemon.device("a:2")["lasers"] == []
