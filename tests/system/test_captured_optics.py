"""Walks of real switches and routers. The expected currents are another poller's, or follow the MIB."""
import json

import pytest

import snmprec
from harness import SHARED, polling

FOLDER = SHARED / "captures/optics"
CURRENTS = json.loads((FOLDER / "currents.json").read_text()) if FOLDER.exists() else {}
E, ENTITY_MODEL = "1.3.6.1.4.1.", "1.3.6.1.2.1.47.1.1.1.1.13"

# The columns that hold the high alarm on the bias, and the milliamperes that one step of them stands for.
HIGH_ALARMS = {
    "aos7": (["6486.801.1.2.1.5.1.1.2.6.1.16"], 0.001),
    "ciena-sds": (["1271.2.1.9.1.1.1.1.11", "6141.2.60.4.1.1.1.1.38"], 1),
    "ericsson-ipos_ssr8020": (["193.218.2.50.1.2.1.4"], 0.001), "fs-centec_s5850-48s2q4c": (["52642.1.37.1.10.4.1.1"], 1),
    "iosxr_asr9010": (["9.9.91.1.2.1.1.4"], 0.1), "iosxr_ncs55a2": (["9.9.91.1.2.1.1.4"], 0.001),
    "junos_qfx5100": (["2636.3.60.1.1.1.1.13"], 0.001), "nxos_n3k-3064pq": (["9.9.91.1.2.1.1.4"], 0.001),
    "ocnos_s9600-32x": (["36673.100.1.2.3.1.14"], 0.001), "procurve": (["11.2.14.11.5.1.82.1.1.1.1.26"], 0.001),
    "snr": (["40418.7.100.30.1.1.13"], 1), "timos": (["6527.3.1.2.2.4.31.1.15"], 0.002),
    "timos_7750": (["6527.3.1.2.2.4.31.1.15", "6527.3.1.2.2.4.66.1.11"], 0.002), "yunshan": (["2011.5.25.31.1.1.3.1.55"], 0.001),
    "zynos": (["890.1.15.3.84.1.2.1.2"], 0.01),
}
PARTS = {
    "ciena-sds": [E + "1271.2.1.9.1.1.1.1.27", E + "6141.2.60.4.1.1.1.1.9"],
    "dnos_s4048": [E + "6027.3.11.1.3.1.1.6"], "edgecos_dcs203": [ENTITY_MODEL],
    "eltex-mes24xx_mes2424bac": [E + "35265.52.1.1.3.1.1.10"], "iosxr_asr9010": [ENTITY_MODEL], "iosxr_ncs55a2": [ENTITY_MODEL],
    "mrv-od": [E + "629.200.8.1.1.42"], "nxos_n3k-3064pq": [ENTITY_MODEL], "ocnos_s9600-32x": [E + "36673.100.1.2.2.1.28"],
    "procurve": [E + "11.2.14.11.5.1.82.1.1.1.1.3"], "yunshan": [E + "2011.5.25.31.1.1.3.1.25"],
}

pytestmark = [pytest.mark.skipif(not CURRENTS, reason="set LIFETIMED_SHARED to a folder with captures/optics/ in it"),
              pytest.mark.xdist_group("optics")]


def objects_of(walk):
    return snmprec.objects((FOLDER / f"{walk}.snmprec").read_text(errors="replace"))


def values_in(walk, columns):
    values = [value for name, value in objects_of(walk).items() if name.startswith(tuple(column + "." for column in columns))]
    return [value[1] if isinstance(value, tuple) else value.decode() if isinstance(value, bytes) else value for value in values]


@pytest.fixture(scope="module")
def polled(tmp_path_factory):
    with polling(tmp_path_factory.mktemp("optics"), {walk: objects_of(walk) for walk in CURRENTS}) as daemon:
        yield daemon


def lit_lasers(daemon, walk):
    return [laser for device in daemon.devices(agent=walk).values() for laser in device["lasers"] if laser["current"] >= 0.5]


@pytest.mark.parametrize("walk", CURRENTS)
def test_every_laser_is_found_and_named_without_an_alarm(polled, walk):
    unmatched = [laser["current"] for laser in lit_lasers(polled, walk)]
    for wanted in CURRENTS[walk]:
        nearest = min(unmatched, key=lambda current: abs(current - wanted))
        assert nearest == pytest.approx(wanted, rel=0.02)
        unmatched.remove(nearest)
    for device in polled.devices(agent=walk).values():
        assert any(letter.isalpha() or letter == "/" for letter in device["name"]) and device["id"] != f"{walk}:{device['name']}"
        assert not device["name"].endswith(f"({device['id'].split(':')[1]})")
        assert device["temperature"] is None or 0 < device["temperature"] < 90
        assert device["output_power"] is None or -41 < device["output_power"] < 25
    assert [alarm for alarm in polled.alarms().values() if alarm["agent"] == walk] == []


@pytest.mark.parametrize("walk", HIGH_ALARMS)
def test_every_lit_laser_has_the_limit_of_its_module(polled, walk):
    columns, step = HIGH_ALARMS[walk]
    published = {round(step * float(value), 3) for value in values_in(walk, [E + column for column in columns]) if value not in ("", "NULL")}
    for laser in lit_lasers(polled, walk):
        assert laser["limits_from"]["max"] == "device" and round(laser["max"], 3) in published and laser["current"] < laser["max"]


@pytest.mark.parametrize("walk", PARTS)
def test_every_module_has_its_part_number(polled, walk):
    published = {value.strip(" \0") for value in values_in(walk, PARTS[walk])}
    assert {device["part"] for device in polled.devices(agent=walk).values()} <= published


def test_arista_has_limits_and_parts_wherever_the_walk_has_them(polled):
    objects = objects_of("arista_eos")
    for name, device in polled.devices(agent="arista_eos").items():
        sensor = int(name.split(":")[1])
        (laser,), alarm = device["lasers"], objects.get(f"{E}30065.3.12.1.1.1.4.{sensor}")
        assert (laser["max"] if laser["limits_from"]["max"] == "device" else None) == (alarm and alarm[1] / 100)
        assert device["part"] == objects.get(f"{ENTITY_MODEL}.{sensor - 111}")  # The module's index ends in 100, and the sensor's in 211.
