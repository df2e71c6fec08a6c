"""Readings, and the alarms that they raise or must not raise."""
import pytest

import ber
from harness import CURRENT, ON, SLEEP, STATE, TABLE, row, until

NSCRTV = "1.3.6.1.4.1.17409.1.11"


def feed(daemon, agent, column, values):
    """Serves each value to exactly one poll, and the last from then on."""
    left = list(values)

    def meddle(request, bindings):
        if ber.arcs(CURRENT) in request.names:
            value = left.pop(0) if left else values[-1]
            return [(name, value if item == -7 else item) for name, item in bindings]
        return bindings

    agent.meddle = meddle
    agent.set({column: -7})
    until(lambda: not left)
    daemon.await_polls(0)


def severity(daemon, resource="a:1", kind="laser-wear"):
    return daemon.alarms().get((resource, kind), {}).get("severity")


def test_three_readings_in_a_row_raise_and_only_well_below_clears(daemon, new_agent):
    agent = new_agent(row(1))
    daemon.configure({"a": agent}).start().await_polls(1)
    for readings, expected in [([45000, 45000, 39000, 60000, 60000, 39000], None), ([40000] * 3, "major"),
                               ([39900] * 4, "major"), ([50000] * 3, "critical"), ([45000] * 3, "major"), ([31000] * 3, None)]:
        feed(daemon, agent, f"{CURRENT}.1", readings)
        assert severity(daemon) == expected, readings
    assert len(daemon.sql("SELECT * FROM events WHERE type NOT IN ('parameters', 'agent', 'seal')")) == 4


def test_limits_by_name_outrank_those_for_every_laser(daemon, new_agent):
    agent = new_agent({f"{NSCRTV}.4.1.2.1": 700, f"{NSCRTV}.4.1.2.2": 8000})
    models = {"m": {"laser": {"threshold": 800}, "lasers": {"2": {"threshold": 10000}}}}
    daemon.configure([{"name": "a", "address": agent.address, "model": {"edfa": "m"}}], models=models).start().await_polls(3)
    assert [laser["threshold"] for laser in daemon.device("a")["lasers"]] == [800, 10000]
    assert daemon.alarms() == {}


@pytest.mark.parametrize("served", [64, 70])
def test_a_polled_device_keeps_its_first_64_lasers(daemon, new_agent, served):
    agent = new_agent({f"{STATE}.1": ON} | {f"{CURRENT}.1.{n}": 1000 * n for n in range(1, served + 1)})
    table = {**TABLE, "index_length": 1, "lasers": [{"each_row": True, "current": {"oid": CURRENT, "scale": 0.001}}]}
    daemon.configure({"a": agent}, devices=[table]).start().await_polls(2)
    lasers = daemon.device("a:1")["lasers"]
    assert [laser["name"] for laser in lasers] == [str(n) for n in range(1, 65)]
    assert [laser["current"] for laser in lasers] == pytest.approx(list(range(1, 65)))


def test_what_is_not_wear(daemon, new_agent):
    marker = 4194304000
    agent = new_agent(row(1, SLEEP, 99000) | row(marker))
    daemon.configure({"a": agent}).start().await_polls(1)
    feed(daemon, agent, f"{CURRENT}.{marker}", [2147483647] * 3 + [35000, 2, 35000])
    daemon.await_polls(2)
    assert daemon.alarms(all="true") == {}
    assert daemon.sql("SELECT DISTINCT unit, least, most FROM daily_readings") == [(2, 35, 35)]


def test_numbers_in_text(daemon, new_agent):
    texts = {"11.65 mA": 11.65, " 29.1 C: Normal": 29.1, "42.42c\0": 42.42, "7,5": 7.5,
             "-Inf": None, "nan": None, "N/A": None, "-": None, "Lane0: No-Power": None}
    agent = new_agent({name: item for n, text in enumerate(texts) for name, item in row(n + 1, current=text).items()}
                      | {f"{CURRENT}9.1": "0.00 mW (-23.19 dBm)"})
    table = {**TABLE, "lasers": [{"current": {"oid": CURRENT}}], "output_power": {"oid": f"{CURRENT}9", "match": r"\((.*) dBm"}}
    devices = list(daemon.configure({"a": agent}, devices=[table]).start().await_devices(len(texts)).values())
    assert [d["lasers"][0]["current"] if d["lasers"] else None for d in devices] == list(texts.values())
    assert devices[0]["output_power"] == -23.19


def test_a_lit_laser_that_goes_dark_while_on_has_failed(daemon, new_agent):
    agent = new_agent(row(1) | row(2) | row(3, current=0))
    daemon.configure({"a": agent}).start().await_polls(1)
    agent.set(row(1, ON, 0) | row(2, SLEEP, 0))
    until(daemon.alarms)
    daemon.await_polls(2)
    assert {key: alarm["severity"] for key, alarm in daemon.alarms().items()} == {("a:1", "laser-failed"): "critical"}
    assert (daemon.device("a:1")["remaining_life_hours"], daemon.device("a:1")["limited_by"]) == (0, "laser")
    agent.set(row(1))
    until(lambda: not daemon.alarms())


@pytest.mark.parametrize("pumps, light, sleeps, state, alarm", [
    ((0, 0), 20, False, "unknown", "critical"),
    ((0, 0), 20, True, "sleep", None),
    ((0, 0), -500, False, "off", None),
    ((500, 0), 20, True, "on", "critical"),
], ids=["light at the input", "it sleeps so", "no input", "one of two pumps"])
def test_an_amplifier_with_no_state_object_goes_dark(daemon, new_agent, pumps, light, sleeps, state, alarm):
    agent = new_agent({f"{NSCRTV}.4.1.2.1": 500, f"{NSCRTV}.4.1.2.2": 900, f"{NSCRTV}.3.0": 20})
    daemon.configure([{"name": "a", "address": agent.address, "model": "m"}], models={"m": {"sleeps": sleeps}},
                     poll={"current_interval": "1h"}).start().await_state("a", "on")
    agent.set({f"{NSCRTV}.4.1.2.1": pumps[0], f"{NSCRTV}.4.1.2.2": pumps[1], f"{NSCRTV}.3.0": light})
    daemon.await_polls(3)
    device = daemon.device("a")
    assert (device["state"], device["cycles"], severity(daemon, "a", "laser-failed")) == (state, state in ("sleep", "off"), alarm)


def test_an_offline_onu_neither_raises_nor_clears(daemon, new_agent):
    agent = new_agent(row(1) | row(2, current=45000))
    daemon.configure({"a": agent}).start()
    before = until(daemon.alarms)
    agent.set(row(1, 9, 65535) | row(2, 9, 5000))
    daemon.await_polls(3)
    assert daemon.alarms(all="true") == before


def test_a_pump_that_idles_without_input_is_not_cured(daemon, new_agent):
    agent = new_agent({f"{NSCRTV}.4.1.2.1": 680, f"{NSCRTV}.3.0": 20})
    daemon.configure([{"name": "a", "address": agent.address, "model": "m"}], models={"m": {"laser": {"max": 670}}}).start()
    before = until(daemon.alarms)
    agent.set({f"{NSCRTV}.4.1.2.1": 60, f"{NSCRTV}.3.0": -400})
    daemon.await_polls(3)
    assert daemon.alarms() == before


def test_a_corrected_limit_is_judged_afresh(daemon, new_agent):
    agents = {"a": new_agent(row(1, current=40500))}
    until(daemon.configure(agents).start().alarms)
    daemon.configure(agents, models={"limited": {"laser": {"threshold": 42}}}).reload()
    until(lambda: not daemon.alarms())


def test_a_laser_over_or_near_its_threshold_is_read_again_alone(daemon, new_agent):
    agent = new_agent(row(1) | row(2, current=45000) | row(3, current=39900))
    daemon.configure({"a": agent}, poll={"current_interval": "2m"}).start().await_devices(3)
    agent.requests.clear()
    agent.set(row(3, current=41000))
    until(lambda: set(daemon.alarms()) == {("a:2", "laser-wear"), ("a:3", "laser-wear")})
    assert {name[13:] for request in agent.requests for name in request.names if name[:13] == ber.arcs(CURRENT)} == {(2,), (3,)}
