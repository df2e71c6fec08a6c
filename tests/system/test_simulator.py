"""lifetime-sim, and the demo that is built on it."""
import contextlib
import csv
import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

from harness import BUILD, PATIENCE, ROOT, free_port, run, until


@pytest.fixture
def simulate():
    processes = []

    def simulate(*options):
        port = free_port()
        process = subprocess.Popen([BUILD / "lifetime-sim", "--port", str(port), *options], stdout=subprocess.PIPE, text=True)
        processes.append(process)
        assert any(line.startswith("Serving") for line in process.stdout)
        return f"127.0.0.1:{port}"

    yield simulate
    for process in processes:
        process.terminate()
        assert process.wait() == 0


def test_net_snmp_can_walk_it_and_a_seed_repeats(simulate):
    def temperatures(seed, *tool):
        address = simulate("--amplifiers", "0", "--base-stations", "0", "--onus", "7", "--seed", seed)
        return subprocess.run([*tool, "-m", "", "-c", "public", "-Oqv", address, "1.3.6.1.4.1.2011.6.128.1.1.2.51.1.1"],
                              capture_output=True, text=True, check=True).stdout.split()

    first = temperatures("5", "snmpbulkwalk", "-v2c")
    assert len(first) == 7 and first == temperatures("5", "snmpwalk", "-v1") != temperatures("6", "snmpwalk", "-v2c")


def test_a_fast_base_station_counts_its_sleeps(simulate, daemon):
    address = simulate("--amplifiers", "0", "--olts", "0", "--base-stations", "1", "--speed", "864000")
    daemon.configure([{"name": "a", "address": address}]).start().await_polls(5)
    device = daemon.device("a:1")
    assert device["f_tr"] == pytest.approx(864000 / 24, 0.3) and 0.05 < device["tau_sleep"] < 0.45


def running_in_group(group):
    """Those that have ended do not count: a container may have no init to collect them."""
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, _, its_group = path.read_text().rpartition(")")[2].split()[:3]
            found += [path] if int(its_group) == group and state not in "ZX" else []
    return found


def assert_one_verdict(url):
    """Whatever has a wear alarm or has reached a threshold is in the two-year plan, with the health and the date of the list."""
    def ask(*arguments):
        return run("lifetimectl", "--url", url, *arguments).stdout

    devices = {device["id"]: device for device in json.loads(ask("--json", "devices", "--limit", "1000"))["devices"]}
    alarms = {alarm["resource"]: alarm for alarm in json.loads(ask("--json", "alarms"))["alarms"] if alarm["type"] == "laser-wear"}
    planned = {line["device"]: line for line in csv.DictReader(ask("plan", "--horizon", "2y", "--csv").splitlines())}
    reached = {name for name, device in devices.items() if any(laser["hours_to_threshold"]["p50"] == 0 for laser in device["lasers"])}
    assert reached and reached <= set(alarms) <= set(planned)
    for name, alarm in alarms.items():
        assert len({(item["health"], item["replace_by"][:10]) for item in (devices[name], alarm, planned[name])}) == 1, name
    # The simulated lasers all follow one curve of their hours lit, however much they sleep.
    assert [name for name, alarm in alarms.items() if "similar lasers" in alarm["text"]] == []


def test_the_demo_shows_an_alarm_and_stops_cleanly(tmp_path):
    with open(tmp_path / "out", "w") as out:
        demo = subprocess.Popen([ROOT / "tools/demo", BUILD], stdout=out, env={**os.environ, "TMPDIR": str(tmp_path)},
                                start_new_session=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    try:
        text = until(lambda: "lifetimed is at" in (text := (tmp_path / "out").read_text()) and text)
        assert "laser-wear" in text
        assert "238 edfa, 80 onu, 2 olt, 33 base-station" in run("lifetimectl", "--url", text.split()[-1], "status").stdout
        assert_one_verdict(text.split()[-1])
        assert len(running_in_group(demo.pid)) >= 3
    finally:
        os.killpg(demo.pid, signal.SIGINT)
    assert demo.wait(PATIENCE) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    until(lambda: not running_in_group(demo.pid))
