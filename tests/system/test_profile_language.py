"""The keys of the profile language that compute a value or choose a row, and the warnings about idle keys."""
import json

import pytest

import ber
from harness import run, until

T = "1.3.6.1.4.1.32473.1"
ROWS, TEXT, OTHER, KIND, PARENT = (f"{T}.{column}" for column in range(1, 6))


@pytest.fixture
def probe(tmp_path):
    def probe(device, objects=(), index="7"):
        """Reads one device with these keys, whose row has this index."""
        walk = {f"{ROWS}.{index}": 1, **dict(objects)}
        (tmp_path / "a.snmprec").write_text("".join(
            f"{name}|2|{value}\n" if isinstance(value, int) else f"{name}|4x|{value.encode('latin-1').hex()}\n" for name, value in walk.items()))
        (tmp_path / "p.yaml").write_text(json.dumps(
            {"name": "p", "devices": [{"kind": "other", "state": {"oid": ROWS, "on_values": [1]}, **device}]}, indent=1))
        return run("lifetimectl", "probe", "--walk", tmp_path / "a.snmprec", "--profile", tmp_path / "p.yaml", "--json")
    return probe


def decoded(result, name):
    assert (result.returncode, result.stderr) == (0, "")
    (device,) = json.loads(result.stdout)["devices"]
    return next(value["value"] for value in device["values"] if value["name"] == name)


@pytest.mark.parametrize("reading, objects, index, wanted", [
    # 268566784 is 0x10020100.
    ({"join": ["1/", {"arc": 1, "bits": [16, 23]}, "/", {"arc": 1, "bits": [8, 15], "offset": 1}, ":", {"arc": 2}]}, {}, "268566784.5", "1/2/2:5"),
    ({"arc": 1, "bits": [0, 31]}, {}, "4294967295", "4294967295"),
    ([{"join": ["port ", {"arc": 2}]}, "fixed"], {}, "7", "fixed"),
    ({"join": [{"index_string": 1}, " ", {"index_string": 2}]}, {}, "2.49.50.3.80.114.101", "12 Pre"),
    ({"index_string": 2}, {}, "1.49.9.80", None),
    ({"oid": TEXT, "index": {"arc": 2}}, {f"{TEXT}.1": "wrong", f"{TEXT}.40": "1/1/4"}, "1.40", "1/1/4"),
    ({"oid": TEXT, "index": {"oid": OTHER, "format": "octets"}}, {f"{OTHER}.7": "\x00\xff", f"{TEXT}.0.255": "found"}, "7", "found"),
    ({"oid": TEXT, "index": [3, {"oid": OTHER, "format": "string"}]}, {f"{OTHER}.7": "AB", f"{TEXT}.3.2.65.66": "found"}, "7", "found"),
    ({"oid": TEXT, "item": 2}, {f"{TEXT}.7": "a , b ,c"}, "7", "b"),
    ({"oid": TEXT, "item": 4}, {f"{TEXT}.7": "a,b,c"}, "7", None),
    ([{"oid": TEXT, "when": {"oid": KIND, "values": [2]}}, {"oid": OTHER}], {f"{TEXT}.7": "no", f"{OTHER}.7": "yes", f"{KIND}.7": 1}, "7", "yes"),
    ({"oid": TEXT, "via": PARENT, "invalid": ["n/a"]}, {f"{PARENT}.7": 6, f"{PARENT}.6": 5, f"{TEXT}.6": "N/A", f"{TEXT}.5": "card"}, "7", "card"),
    ({"oid": TEXT, "via": PARENT, "hops": 1}, {f"{PARENT}.7": 6, f"{PARENT}.6": 5, f"{TEXT}.5": "card"}, "7", None),
    ({"oid": TEXT, "find": {"oid": KIND, "values": [8]}}, {f"{TEXT}.{n}": f"row {n}" for n in (1, 6, 7, 8, 9, 10)} | {f"{KIND}.{n}": 8 for n in (1, 6, 10)}, "7", "row 6"),
    ({"oid": TEXT, "find_below": {"oid": KIND, "values": [8]}}, {f"{TEXT}.{n}": f"row {n}" for n in ("6.9", "7.1", "7.2")} | {f"{KIND}.6.9": 8, f"{KIND}.7.2": 8}, "7", "row 7.2"),
    ({"oid": TEXT, "find_below": {"oid": KIND, "values": [8]}}, {f"{TEXT}.7.1": "no", f"{TEXT}.8.1": "no", f"{KIND}.8.1": 8}, "7", None),
    ({"oid": TEXT, "find": {"oid": OTHER, "equals": {"oid": KIND}}}, {f"{KIND}.7": "1/2", f"{OTHER}.8": "1/1", f"{OTHER}.9": "1/2", f"{TEXT}.8": "no", f"{TEXT}.9": "yes"}, "7", "yes"),
    ({"oid": TEXT, "find": {"oid": OTHER, "equals": {"oid": KIND}}}, {f"{TEXT}.7": "the device has no value to compare"}, "7", None),
])
def test_a_text_reading(probe, reading, objects, index, wanted):
    assert decoded(probe({"description": reading}, objects, index), "description") == wanted


@pytest.mark.parametrize("reading, objects, wanted", [
    ({"sum": [{"product": [{"oid": TEXT}, {"oid": OTHER, "scale": 1 / 256}]}, {"oid": KIND, "signed16": True}], "scale": 0.5},
     {f"{TEXT}.7": 100, f"{OTHER}.7": 384, f"{KIND}.7": 65526}, 70),
    ({"sum": [{"oid": TEXT}, {"oid": OTHER}]}, {f"{TEXT}.7": 100}, None),
    ({"oid": TEXT, "item": 3}, {f"{TEXT}.7": "7.37  ,7.18  ,7.5"}, 7.5),
    ({"oid": TEXT, "item": 2}, {f"{TEXT}.7": 7}, None),
])
def test_a_number_reading(probe, reading, objects, wanted):
    assert decoded(probe({"temperature": reading}, objects), "temperature") == wanted


@pytest.mark.parametrize("test, is_device", [
    ({"oid": KIND, "above": 4}, True), ({"oid": KIND, "above": 5}, False), ({"oid": KIND, "below": 5}, False),
    ({"oid": KIND, "bits": [2, 3], "values": [1]}, True), ({"arc": 1, "except": [7]}, False),
    ({"oid": KIND, "exists": True}, True), ({"oid": OTHER, "exists": True}, False), ({"oid": OTHER, "exists": False}, True),
    ({"oid": TEXT, "exists": False}, True), ({"oid": TEXT, "above": 0}, False), ({"oid": KIND, "equals": {"arc": 1, "offset": -2}}, True),
    ({"any": [{"oid": KIND, "values": [1]}, {"oid": TEXT, "except": [0]}]}, True),
    ({"any": [{"oid": KIND, "values": [1]}, {"oid": TEXT, "values": [0]}]}, False),
])
def test_a_filter(probe, test, is_device):
    assert len(json.loads(probe({"where": test}, {f"{KIND}.7": 5, f"{OTHER}.8": 1}).stdout)["devices"]) == is_device


@pytest.mark.parametrize("device, key", [
    ({"temperature": {"oid": TEXT, "format": "hex"}}, "format"), ({"temperature": {"oid": TEXT, "unit": "mW"}}, "unit"),
    ({"serial": {"oid": [TEXT, OTHER]}}, "oid"), ({"serial": 5}, "serial"), ({"name": ["fixed", {"oid": TEXT}]}, "name"),
    ({"name": {"arc": 1, "skip": 1}}, "skip"), ({"name": {"oid": TEXT, "hops": 2}}, "hops"), ({"name": {"oid": TEXT, "via": PARENT, "suffix": 1}}, "suffix"),
    ({"dark_input": -20}, "dark_input"), ({"wakes": {"oid": TEXT}}, "wakes"), ({"counters_with_currents": True}, "counters_with_currents"),
    ({"state_from_current": False}, "state_from_current"), ({"optional": True}, "optional"), ({"enabled": {"oid": KIND, "values": [1]}}, "enabled"),
    ({"fixed_limits": True, "lasers": [{"current": {"oid": TEXT}}]}, "fixed_limits"), ({"slots": 2}, "slots"),
    ({"state": {"oid": ROWS, "off_values": [1], "when_on": {"oid": KIND, "sleep_values": [1]}}}, "when_on"),
])
def test_a_key_without_effect_draws_one_warning(probe, device, key):
    result = probe(device)
    (warning,) = result.stderr.splitlines()
    assert result.returncode == 0 and "p.yaml:" in warning and f": {key} has no effect, because " in warning


@pytest.mark.parametrize("device, message", [
    ({"name": {"oid": TEXT, "arc": 1}}, "two sources"), ({"name": {"arc": 1, "bits": 8}}, "like [16, 23]"), ({"name": {"join": []}}, "empty list"),
    ({"name": TEXT}, "name"), ({"lasers": {"current": {"oid": TEXT, "unit": "uA"}}}, "convert any other unit with scale"),
    ({"where": {"any": [], "oid": TEXT}}, "any must stand alone"), ({"where": {"oid": TEXT}}, "tests nothing"),
])
def test_a_mistake_is_refused_with_its_line(probe, device, message):
    result = probe(device)
    assert result.returncode != 0 and "p.yaml:" in result.stderr and message in result.stderr


def test_the_daemon_warns_too_but_not_of_a_shipped_profile(daemon):
    assert "no effect" not in run("lifetimed", "--check", "-c", daemon.configure().path).stderr
    daemon.configure(devices=[{"kind": "onu", "state": {"oid": ROWS, "on_values": [1]}, "dark_input": -20}])
    result = run("lifetimed", "--check", "-c", daemon.path)
    assert result.returncode == 0 and "dark_input has no effect" in result.stderr
    (daemon.folder / "test.yaml").write_text(json.dumps(
        {"name": "test", "detect": {"oid_exists": ROWS, "yields_to": "junipr-dom"}, "devices": [{"kind": "onu", "serial": {"oid": TEXT}}]}))
    assert 'no profile is named "junipr-dom"' in run("lifetimed", "--check", "-c", daemon.path).stderr


def asked_columns(agent, since):
    return {".".join(map(str, name[:9])) for request in agent.requests[since:] for name in request.names}


@pytest.mark.parametrize("first_choice", [True, False])
def test_a_standby_column_is_walked_only_while_the_first_choice_is_empty(daemon, new_agent, first_choice):
    current = [{"oid": TEXT}, {"oid": OTHER, "standby": True}]
    agent = new_agent({f"{ROWS}.7": 1, f"{TEXT}.7": 20 if first_choice else None, f"{OTHER}.7": 30})
    daemon.configure({"a": agent}, devices=[{"kind": "onu", "state": {"oid": ROWS, "on_values": [1]}, "lasers": [{"current": current}]}])
    daemon.start().await_polls(1)
    since = len(agent.requests)
    daemon.await_polls(1)
    assert (OTHER in asked_columns(agent, since), daemon.device("a:7")["lasers"][0]["current"]) == (
        (False, 20) if first_choice else (True, 30))


def test_one_device_is_read_at_its_computed_index_without_a_walk(daemon, new_agent):
    agent = new_agent({f"{ROWS}.{n}": 1 for n in range(1, 60)} | {f"{OTHER}.{100 + n}": 30 for n in range(1, 60)})
    lasers = [{"current": {"oid": OTHER, "index": {"arc": 1, "offset": 100}}}]
    daemon.configure({"a": agent}, devices=[{"kind": "onu", "state": {"oid": ROWS, "on_values": [1]}, "lasers": lasers}],
                     poll={"state_interval": "1h", "current_interval": "1h"}).start().await_devices(59)
    since = len(agent.requests)
    agent.set({f"{OTHER}.107": 25})
    daemon.as_admin().post("devices/a:7/replace")
    until(lambda: [laser["current"] for laser in daemon.device("a:7")["lasers"]] == [25])
    assert {name for request in agent.requests[since:] for name in request.names if name[:9] == ber.arcs(OTHER)} == {ber.arcs(f"{OTHER}.107")}
