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


def test_adva(read):
    assert facts(read("adva-fsp3000"), "kind", "currents", "operating_hours") == [
        ("edfa", [54, 53], 68424), ("edfa", [190, 429], 34395), ("edfa", [72, 73], 34203), ("edfa", [45, 59], 68577)]


def test_mpb(read):
    devices = read("mpb-2ru")
    assert facts(devices, "id", "kind", "state", "currents") == [("a", "edfa", "on", [1146, 179]), ("a:srp", "edfa", "on", [141, 4452])]
    assert devices[0]["output_power"] == pytest.approx(18.976, 1e-4)  # 79 mW


def test_bktel(read):
    (device,) = read("bktel-koa")
    assert facts(device["lasers"], "current", "unit", "bol", "threshold") == [(99.3, "%", 100, 140), (72.9, "%", 100, 140)]


def test_volius(read):
    assert facts(read("volius-vs5704"), "kind", "state", "currents", "serial", "input_power") == [("edfa", "on", [34.7], "257000316601711117", 5.1)]


@pytest.mark.parametrize("scale, current", [(1, 130.1), (10, 1301)])
def test_fs(read, scale, current):
    assert facts(read("fs-fmt", current_scale=scale), "id", "kind", "currents") == [("a:7", "edfa", [current])]


def test_packetlight(read):
    assert facts(read("packetlight-pl1000il"), "kind", "state", "currents", "output_power") == [("edfa", "unknown", [], 17.4)]


def of_kind(devices, kind):
    return [device for device in devices if device["kind"] == kind]


def test_vsol_epon(read):
    devices = read("vsol-v1600d")
    onus = of_kind(devices, "onu")
    assert (len(devices), len(onus), min(map(currents, onus)), max(map(currents, onus))) == (18, 16, [9.6], [17.91])
    assert facts(onus, "id", "currents", "temperature", "output_power")[0] == ("a:1.1", [11.65], 30.67, 3.77)
    assert list(map(currents, of_kind(devices, "olt"))) == [[7.01], [6.82]]


def test_cdata(read):
    assert facts(read("cdata-xgspon"), "kind", "state", "currents", "temperature") == [("olt", "on", [40.36], 35.01), ("onu", "on", [46.23], 60.99)]


def test_zte_ports(read):
    ports = read("zte-c300-ports")
    assert facts(ports, "kind", "currents", "temperature")[0] == ("olt", [11.522], 28.164)
    assert (len(ports), len([port for port in ports if port["lasers"]])) == (12, 5)


def test_bdcom(read):
    assert sorted(facts(read("bdcom-gpon"), "kind", "state")) == [("onu", "on")] * 54 + [("onu", "unknown")] * 10


def test_ubiquiti(read):
    assert facts(read("ubiquiti-uisp"), "kind", "state", "serial", "currents") == [("onu", "on", "UBNT00000001", [])]


def test_arista(read):
    devices = read("arista-entity-sensors")
    assert {device["kind"] for device in devices} == {"transceiver"}
    assert sorted(sum(map(currents, devices), [])) == [16.56, 18.43]
