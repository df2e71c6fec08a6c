"""Walks of real equipment, served by snmpsim. The expected values follow the vendors' MIBs."""
import pytest

from harness import SHARED, Snmpsim, until


@pytest.fixture
def read(daemon, closing):
    def read(name, **settings):
        path = SHARED / "captures" / f"{name}.snmprec"
        if not path.exists():
            pytest.skip("set LIFETIMED_SHARED to a folder with captures/ in it")
        server = closing(Snmpsim({name: path.read_bytes()}))
        daemon.configure([{"name": "a", "address": server.address, **settings}],
                         credentials={"default": {"community": name}}).start()
        until(lambda: daemon.agent("a")["last_seen"])
        assert daemon.agent("a")["last_error"] is None
        assert daemon.alarms() == {}
        return list(daemon.devices().values())
    return read


def currents(device):
    return [laser["current"] for laser in device["lasers"]]


def facts(devices, *keys):
    return [tuple(currents(device) if key == "currents" else device[key] for key in keys) for device in devices]


def test_nscrtv(read):
    assert facts(read("nscrtv-glassway"), "id", "kind", "state", "serial", "currents", "temperature", "output_power") == [
        ("a", "edfa", "on", "180619085787", [541, 8230], 47, 20.3)]


def test_huawei_onus(read):
    assert facts(read("huawei-gpon-onus"), "id", "kind", "serial", "currents", "temperature") == [
        ("a:4194312192.1", "onu", "ANON00000001", [19], 41),
        ("a:4194312192.2", "onu", "ANON00000002", [14], 31),
        ("a:4194312192.3", "onu", "ANON00000003", [17], 51)]


def test_huawei_ports(read):
    ports = read("huawei-smartax-ports")
    assert facts(ports, "kind") == [("olt",)] * 32
    assert (min(map(currents, ports)), max(map(currents, ports))) == ([32], [48])


def test_vsol_gpon(read):
    assert facts(read("vsol-v1600gs"), "kind", "state", "currents", "temperature") == [
        ("olt", "on", [7.84], 50.121), ("onu", "on", [14], 40), ("onu", "on", [10.85], 29.6), ("onu", "on", [13.05], 54.47)]
