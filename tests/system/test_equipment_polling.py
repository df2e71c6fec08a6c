"""Polling equipment that is slow, fragile or faulty, and detecting its profiles gently."""
import json

import pytest

import ber
from agent import UPTIME
from harness import ROOT, row, run, until

SYSTEM, ENTERPRISES = "1.3.6.1.2.1.1", "1.3.6.1.4.1"
SYS_OBJECT_ID = f"{SYSTEM}.2.0"
HUAWEI = f"{ENTERPRISES}.2011.6.128.1.1.2"
ONT_SERIAL, ONT_DESCRIPTION, ONT_STATE, ONT_BIAS = (f"{HUAWEI}.{arcs}" for arcs in ("43.1.3", "43.1.9", "46.1.15", "51.1.2"))
ZTE_STATE = f"{ENTERPRISES}.3902.1012.3.28.2.1.4"
NSCRTV_BIAS = f"{ENTERPRISES}.17409.1.11.4.1.2"
JUNIPER_BIAS = f"{ENTERPRISES}.2636.3.60.1.1.1.1.6"
SENSOR_VALUE = "1.3.6.1.2.1.99.1.1.1.4"
PORT = 4194304000

# Release 0.1.0 asked every agent for sysDescr, sysObjectID and 74 more names, 16 to a request.
DETECTION_REQUESTS_OF_0_1_0 = 5


def made_by(enterprise):
    return {SYS_OBJECT_ID: (ber.OID, f"{ENTERPRISES}.{enterprise}.1")} if enterprise else {}


def huawei_olt(count):
    objects = made_by(2011) | {UPTIME: (ber.TICKS, 5000000)}
    for n in range(count):
        objects |= {f"{ONT_SERIAL}.{PORT}.{n}": b"HWTC" + (n + 1).to_bytes(4, "big"), f"{ONT_DESCRIPTION}.{PORT}.{n}": f"flat {n}",
                    f"{ONT_STATE}.{PORT}.{n}": 1}
        objects |= {f"{HUAWEI}.51.1.{column}.{PORT}.{n}": value
                    for column, value in {1: 40, 2: 10 + n % 9, 3: 210, 4: -1900, 5: 3300, 6: 7800}.items()}
    return objects


def is_below(name, *prefixes):
    return any(name[:len(ber.arcs(prefix))] == ber.arcs(prefix) for prefix in prefixes)


def automatic(agent, **settings):
    return [{"name": "a", "address": agent.address, **settings}]


def probe(agent, *arguments):
    return json.loads(run("lifetimectl", "probe", agent.address, "--json", *arguments).stdout)


def used_profiles(report):
    return [profile["name"] for profile in report["profiles"] if profile["used"]]


def detection_requests(daemon, agent):
    """The requests of the first poll, up to the one that asks for sysUpTime and starts the walk."""
    daemon.configure(automatic(agent), poll={"state_interval": "1h", "current_interval": "1h"}).start()
    until(lambda: daemon.agent("a")["last_seen"])
    return agent.requests[:next(n for n, request in enumerate(agent.requests) if ber.arcs(UPTIME)[:-1] in request.names)]


@pytest.mark.parametrize("enterprise", [3902, 8072, None], ids=["own", "foreign", "none"])
def test_an_olt_gets_no_more_detection_requests_than_from_release_0_1_0(daemon, new_agent, enterprise):
    requests = detection_requests(daemon, new_agent(made_by(enterprise) | {f"{ZTE_STATE}.268501248.1": 3}))
    names = [name for request in requests for name in request.names]
    assert daemon.agent("a")["profiles"] == ["zte-gpon"]
    assert len(requests) <= (2 if enterprise == 3902 else DETECTION_REQUESTS_OF_0_1_0)
    assert len(names) == len(set(names)) and not any(is_below(name, NSCRTV_BIAS, JUNIPER_BIAS) for name in names)


@pytest.mark.parametrize("objects, profile", [
    (made_by(8072) | {f"{NSCRTV_BIAS}.1": 541}, "nscrtv-edfa"),
    (made_by(2011) | {f"{JUNIPER_BIAS}.501": 6000}, "juniper-dom"),
    (made_by(9) | {f"{ENTERPRISES}.9.9.683.1.6.1.10.1": 11, f"{SENSOR_VALUE}.1": 5, f"{JUNIPER_BIAS}.501": 6000}, "juniper-dom"),
], ids=["amplifier", "transceiver", "yields_to"])
def test_a_profile_is_found_under_another_vendors_object_id(new_agent, objects, profile):
    used = used_profiles(probe(new_agent(objects)))
    assert profile in used and "entity-sensors" not in used


def test_a_users_profile_hides_no_shipped_one(daemon, new_agent):
    agent = new_agent(made_by(8072) | row(1) | {f"{NSCRTV_BIAS}.1": 541})
    daemon.configure(automatic(agent), devices=[{"kind": "other", "state": {"oid": next(iter(row(1)))[:-2], "on_values": [1]}}]).start()
    assert sorted(until(lambda: daemon.agent("a")["profiles"])) == ["nscrtv-edfa", "test"]


def test_probe_says_which_profiles_were_not_tried(new_agent):
    report = probe(new_agent(huawei_olt(1)), "--all")
    reasons = {profile["name"]: profile["reason"] for profile in report["profiles"]}
    assert len(reasons) == len(list((ROOT / "etc/profiles").glob("*/*.yaml")))
    assert "not tried" in reasons["nscrtv-edfa"] and "nothing at" in reasons["huawei-epon"] and "sysObjectID" in reasons["nokia-isam"]


def test_an_agent_without_a_match_is_asked_ever_less_often(daemon, new_agent):
    def detections():
        return sum(ber.arcs(SYS_OBJECT_ID)[:-1] in request.names for request in agent.requests)

    agent = new_agent({UPTIME: (ber.TICKS, 5000000)})
    daemon.configure(automatic(agent)).start()
    until(lambda: detections() >= 2)
    agent.set(row(1))
    daemon.await_devices(1)
    assert detections() < daemon.get("status")["poll"]["polls"] / 2
