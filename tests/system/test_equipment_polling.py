"""Polling equipment that is slow, fragile or faulty, and detecting its profiles gently."""
import hashlib
import hmac
import json
import socket
import struct
import threading
import time

import pytest

import ber
import snmprec
from agent import GEN_ERR, NO_SUCH_NAME, TOO_BIG, UPTIME
from harness import CURRENT, ENTRY, ROOT, SERIAL, STATE, TABLE, TEMPERATURE, Snmpd, row, rows, run, until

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


@pytest.mark.parametrize("path", sorted((ROOT / "etc/profiles/access").glob("*.yaml")), ids=lambda path: path.stem)
def test_no_olt_without_an_object_id_gets_more_detection_requests(new_agent, path):
    """A stage of detection asks for first rows only, so the first GetBulk ends the detection."""
    agent = new_agent(snmprec.objects((ROOT / f"tests/walks/{path.stem}.snmprec").read_text()))
    if "sys_object_id" not in path.read_text():
        agent.set({SYS_OBJECT_ID: None})
    assert path.stem in used_profiles(probe(agent))
    assert [request.kind for request in agent.requests].index(ber.GETBULK) <= DETECTION_REQUESTS_OF_0_1_0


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

    def detections_after(minutes):
        before = detections()
        knobs.skipped += 60 * minutes
        daemon.await_polls(1)
        return detections() - before

    agent, knobs = new_agent({UPTIME: (ber.TICKS, 5000000)}), daemon.rig()
    first_poll(daemon.configure(automatic(agent)).start())
    assert detections_after(1) == 1 and detections_after(3) == 1
    assert [detections_after(minutes) for minutes in (36, 5, 6)] == [1, 0, 1], "after 40 minutes, the wait is 10"
    assert [detections_after(minutes) for minutes in (24 * 60, 50)] == [1, 0]
    agent.set(row(1))
    assert detections_after(11) == 1 and len(daemon.devices()) == 1, "the wait is never above an hour"


def currents(daemon):
    return {name: device["lasers"][0]["current"] for name, device in daemon.devices().items() if device["lasers"]}


def numbered(indexes):
    """Rows of the test table, each of which draws as many mA as its index says."""
    return {name: item for n in indexes for name, item in row(n, current=1000 * n).items()}


def first_poll(daemon):
    until(lambda: daemon.get("status")["poll"]["polls"])
    return daemon


def timeouts(daemon):
    return daemon.get("status")["poll"]["timeouts"]


HOURLY = {"current_interval": "1h"}
BRISK = {"timeout": "0.4s", "retries": 1}


class SlowOptics:
    """Takes `delay` seconds for each optical value, and answers nothing else in the meantime."""

    def __init__(self, delay):
        self.delay, self.served = delay, []

    def __call__(self, request, bindings):
        self.served.append(sum(is_below(name, f"{HUAWEI}.51") for name, _ in bindings))
        time.sleep(self.delay * self.served[-1])
        return bindings


@pytest.mark.parametrize("delay, count, profile", [(0.06, 24, "auto"), (0.06, 24, "huawei-gpon"), (0.02, 70, "auto"), (0.5, 3, "auto")])
def test_a_slow_olt_is_read_in_full(daemon, new_agent, delay, count, profile):
    """60 ms against a timeout of 0.4 s is a fifth of 300 ms against the default timeout."""
    agent = new_agent(huawei_olt(count))
    agent.meddle = optics = SlowOptics(delay)
    daemon.configure(automatic(agent, profile=profile), poll={"timeout": "0.4s", **HOURLY}).start().await_devices(count)
    assert currents(daemon) == {}, "the devices are listed while the optics are still coming"
    until(lambda: len(currents(daemon)) == count)
    assert list(currents(daemon).values()) == [10 + n % 9 for n in range(count)]
    assert (daemon.agent("a")["last_error"], daemon.alarms(all="true")) == (None, {})
    assert max(optics.served[-10:]) * delay <= max(0.4, delay)
    assert sum(optics.served) <= 6 * count + 60, "little is asked for twice"


def test_the_pace_is_kept_over_a_reload(daemon, new_agent):
    agent = new_agent(huawei_olt(8))
    agent.meddle = optics = SlowOptics(0.05)
    daemon.configure(automatic(agent), poll={"timeout": "0.6s"}).start()
    until(lambda: len(currents(daemon)) == 8)
    daemon.reload()
    optics.served.clear()
    daemon.await_polls(1)
    assert 0 < max(optics.served) * 0.05 < 0.6


def test_a_distant_agent_is_not_taken_for_a_slow_one(daemon, new_agent):
    agent = new_agent(rows(range(1, 61)))
    agent.meddle = lambda request, bindings: time.sleep(0.25) or bindings
    first_poll(daemon.configure({"a": agent}, poll={"timeout": "1s", **HOURLY}).start())
    assert len(currents(daemon)) == 60 and len(agent.requests) <= 12


def knows_only(*prefixes):
    return lambda request, bindings: bindings if all(is_below(name, *prefixes) for name in request.names) else None


@pytest.mark.parametrize("version", ["1", "2c"])
def test_an_olt_that_drops_unknown_names_is_detected_and_polled(daemon, new_agent, version):
    agent = new_agent(made_by(3902) | {f"{SYSTEM}.1.0": "C320"} | {f"{ZTE_STATE}.268501248.{n}": 3 for n in range(1, 6)})
    agent.meddle = knows_only(f"{SYSTEM}.1", f"{SYSTEM}.2", f"{ENTERPRISES}.3902.1012", f"{ENTERPRISES}.3902.1015", f"{ENTERPRISES}.3902.1082")
    daemon.configure(automatic(agent), poll=BRISK, credentials={"default": {"version": version}}).start().await_devices(5)
    dropped = sum(not agent.meddle(request, True) for request in agent.requests)
    daemon.await_polls(2)
    assert sum(not agent.meddle(request, True) for request in agent.requests) == dropped
    assert (daemon.agent("a")["profiles"], daemon.agent("a")["last_error"], daemon.alarms(all="true")) == (["zte-gpon"], None, {})


def test_dropped_optional_columns_count_as_absent(daemon, new_agent):
    """This agent drops the system group too, so the sign of life must come from the profile."""
    agent = new_agent(numbered(range(1, 13)))
    agent.meddle = knows_only(ENTRY)
    table = {**TABLE, "name": {"oid": "1.3.6.1.2.1.31.1.1.1.1"}, "output_power": {"oid": f"{ENTERPRISES}.8072.9999.9999.78.1.1.1"}}
    daemon.configure({"a": agent}, devices=[table], poll=BRISK).start().await_devices(12)
    daemon.await_polls(3)
    assert currents(daemon) == {f"a:{n}": n for n in range(1, 13)}
    assert (daemon.agent("a")["last_error"], daemon.alarms(all="true")) == (None, {})


def test_a_standard_profile_is_adopted_once_its_rivals_were_dropped_twice(daemon, new_agent):
    agent = new_agent({f"{SENSOR_VALUE}.1": 5, UPTIME: (ber.TICKS, 5000000)} | made_by(2011))
    agent.meddle = lambda request, bindings: None if ber.arcs(JUNIPER_BIAS) in request.names else bindings
    daemon.configure(automatic(agent), poll=BRISK).start()
    assert until(lambda: daemon.agent("a")["profiles"]) == ["entity-sensors"]


def test_probe_reads_an_agent_that_drops_unknown_names(new_agent):
    agent = new_agent({SYS_OBJECT_ID: (ber.OID, f"{ENTERPRISES}.17409.1.11"), f"{NSCRTV_BIAS}.1": 541})
    agent.meddle = knows_only(SYSTEM, f"{ENTERPRISES}.17409")
    report = probe(agent, "--timeout", "0.4s", "--retries", "1")
    assert (used_profiles(report), len(report["devices"]), report["error"]) == (["nscrtv-edfa"], 1, None)


@pytest.mark.parametrize("lost", [range(0, 2), range(1, 3), range(1, 4), (0, 1, 3, 5), range(0, 40, 3)], ids=str)
def test_a_passing_loss_is_no_dropped_name(daemon, new_agent, lost):
    agent = new_agent(numbered(range(1, 31)))
    agent.meddle = lambda request, bindings: None if len(agent.requests) - 1 in lost else bindings
    daemon.configure({"a": agent}, poll=BRISK).start()
    until(lambda: currents(daemon) == {f"a:{n}": n for n in range(1, 31)})
    assert {(device["state"], device["temperature"]) for device in daemon.devices().values()} == {("on", 40)}


def test_a_lossy_path_is_not_taken_for_a_slow_agent(daemon, new_agent):
    """The third request is lost, and so is the sign of life that follows it."""
    agent = new_agent(rows(range(1, 121)))
    agent.meddle = lambda request, bindings: None if len(agent.requests) in (3, 4) else bindings
    first_poll(daemon.configure({"a": agent}, poll={"timeout": "1s", "retries": 1, **HOURLY}).start())
    assert len(currents(daemon)) == 120 and len(agent.requests) <= 22


def test_a_column_that_had_rows_is_never_taken_for_absent(daemon, new_agent):
    agent = new_agent(rows([1, 2]))
    daemon.configure({"a": agent}, poll={"timeout": "0.15s", "retries": 0}).start().await_devices(2)
    agent.meddle = lambda request, bindings: None if any(is_below(name, CURRENT) for name in request.names) else bindings
    alarm = until(lambda: daemon.alarms().get(("a", "agent-incomplete")))
    assert "current of 2 devices" in alarm["text"] and [device["state"] for device in daemon.devices().values()] == ["on", "on"]

    daemon.stop()
    daemon.start().await_polls(2)
    assert daemon.alarms()["a", "agent-incomplete"]["raised"] == alarm["raised"]


def test_a_first_row_that_hangs_is_not_a_dropped_column(daemon, new_agent):
    agent = new_agent(numbered([1, 2, 3]))
    agent.meddle = lambda request, bindings: None if ber.arcs(f"{CURRENT}.1") in dict(bindings) else bindings
    daemon.configure({"a": agent}, poll=BRISK).start()
    until(lambda: currents(daemon) == {"a:2": 2, "a:3": 3})


def fails_at(is_bad, with_index=False):
    def meddle(request, bindings):
        bad = [n for n, (name, _) in enumerate(bindings) if is_bad(name)]
        if not bad:
            return bindings
        return (GEN_ERR, min(bad[0] + 1, len(request.names))) if with_index else GEN_ERR
    return meddle


@pytest.mark.parametrize("with_index", [False, True], ids=["no index", "error-index"])
def test_gen_err_in_a_whole_column_loses_only_that_column(daemon, new_agent, with_index):
    agent = new_agent(huawei_olt(300))
    agent.meddle = fails_at(lambda name: is_below(name, ONT_DESCRIPTION), with_index)
    daemon.configure(automatic(agent)).start().await_devices(300)
    daemon.await_polls(3)
    devices = list(daemon.devices().values())
    assert [(d["state"], d["description"], d["serial"]) for d in devices] == [("on", None, f"HWTC{n + 1:08X}") for n in range(300)]
    assert len(currents(daemon)) == 300 and daemon.alarms(all="true") == {}
    assert f"after {ONT_DESCRIPTION}:" in daemon.agent("a")["last_error"]


@pytest.mark.parametrize("bad", [range(1, 401, 2), range(30, 331), range(390, 401)], ids=["scattered", "a run", "the last"])
def test_gen_err_in_many_rows_loses_only_those_rows(daemon, new_agent, bad):
    agent = new_agent(rows(range(1, 401)))
    agent.meddle = fails_at(lambda name: is_below(name, CURRENT) and name[-1] in bad)
    daemon.configure({"a": agent}, poll=HOURLY).start().await_devices(400)
    assert set(currents(daemon)) == {f"a:{n}" for n in range(1, 401) if n not in bad}


def test_a_bad_row_is_not_blamed_on_the_column_before_it(daemon, new_agent):
    """The agent has no currents, so the row after the last state, and after the currents, is bad."""
    agent = new_agent(rows(range(1, 6), current=None))
    agent.meddle = fails_at(lambda name: is_below(name, TEMPERATURE))
    daemon.configure({"a": agent}, poll={"current_interval": "2s"}).start().await_devices(5)
    daemon.await_polls(6)
    assert daemon.alarms(all="true") == {} and f"after {TEMPERATURE}:" in daemon.agent("a")["last_error"]


@pytest.mark.parametrize("broken", [(ber.INTEGER, None), (ber.COUNTER32, None), (ber.INTEGER, 1 << 200), (ber.OID, None), (0x44, None), (0x5F, 7)],
                         ids=["empty", "empty counter", "huge", "empty oid", "empty opaque", "unknown type"])
@pytest.mark.parametrize("version", ["1", "2c"])
def test_only_the_values_that_cannot_be_parsed_are_lost(daemon, new_agent, broken, version):
    agent = new_agent(numbered(range(1, 13)) | {f"{CURRENT}.{n}": broken for n in (2, 5, 6, 12)})
    daemon.configure({"a": agent}, credentials={"default": {"version": version}}).start().await_devices(12)
    assert currents(daemon) == {f"a:{n}": n for n in (1, 3, 4, 7, 8, 9, 10, 11)}
    assert "malformed" in daemon.agent("a")["last_error"]


def test_the_rarer_types_of_number_are_read(daemon, new_agent):
    def opaque(wrapped):
        return 0x44, int.from_bytes(wrapped, "big", signed=True)

    values = [(ber.COUNTER64, 31000), (0x42, 32000), opaque(b"\x9f\x78\x04" + struct.pack(">f", 33000)),
              opaque(b"\x9f\x79\x08" + struct.pack(">d", 34000)), opaque(b"\x9f\x76\x03" + (35000).to_bytes(3, "big"))]
    agent = new_agent({name: item for n, value in enumerate(values, 1) for name, item in row(n, current=value).items()})
    daemon.configure({"a": agent}).start().await_devices(5)
    assert list(currents(daemon).values()) == [31, 32, 33, 34, 35]


class EmptyingRelay:
    """Stands before an SNMPv3 agent, and turns the INTEGER 77777 in its replies into one of no bytes."""

    def __init__(self, server, password):
        self.server, self.password, self.running = server, password, True
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.socket.settimeout(0.2)
        self.address = f"127.0.0.1:{self.socket.getsockname()[1]}"
        self.thread = threading.Thread(target=self.serve, daemon=True)
        self.thread.start()

    def close(self):
        self.running = False
        self.thread.join()
        self.socket.close()

    def sign(self, message):
        """HMAC-SHA-96 with the localised key (RFC 3414, section 7 and appendix A.2.2)."""
        engine, _, _, _, digest, _ = (body for _, body in ber.split(ber.split(ber.split(ber.split(message)[0][1])[2][1])[0][1]))
        master = hashlib.sha1((self.password.encode() * (1 << 20))[:1 << 20]).digest()
        key = hashlib.sha1(master + engine + master).digest()
        return message.replace(digest, hmac.digest(key, message.replace(digest, bytes(12)), "sha1")[:12])

    def serve(self):
        manager = None
        while self.running:
            try:
                data, sender = self.socket.recvfrom(65536)
            except TimeoutError:
                continue
            if sender[1] != self.server.port:
                manager = sender
                self.socket.sendto(data, ("127.0.0.1", self.server.port))
                continue
            changed = data.replace(ber.integer(77777), b"\x02\x83\0\0\0")
            self.socket.sendto(data if changed == data else self.sign(changed), manager)


@pytest.mark.parametrize("relay_password, read", [("password-a", {"a:1": 35, "a:3": 36}), ("password-x", {"a:1": 35})], ids=["authentic", "forged"])
def test_a_value_that_cannot_be_parsed_in_snmp_v3(daemon, closing, relay_password, read):
    """A message with a wrong signature stays refused, though it is no longer parsed as a whole."""
    snmpd = closing(Snmpd("createUser noc SHA password-a", "rouser noc auth", *(
        f"override .{column}.{n} integer {value}" for n, current in ((2, 77777), (3, 36000)) for column, value in ((STATE, 1), (CURRENT, current)))))
    relay = closing(EmptyingRelay(snmpd, relay_password))
    daemon.configure({"a": relay}, poll=BRISK, credentials={"default": {
        "version": 3, "username": "noc", "auth_protocol": "SHA", "auth_password": "password-a"}}).start().await_devices(3)
    assert read.items() <= currents(daemon).items() and "a:2" not in currents(daemon)
    assert ("malformed" in daemon.agent("a")["last_error"]) == (relay_password == "password-a")


def bulk_rows(request, bindings):
    width = len(request.names) - request.singles
    return [bindings[at:at + width] for at in range(request.singles, len(bindings), width)]


def rearranged(change):
    return lambda agent, request, bindings: bindings[:request.singles] + [
        binding for line in change(bulk_rows(request, bindings)) for binding in line]


def ended(line):
    return [(name, (ber.END_OF_MIB, None)) for name, _ in line]


BULK_FAULTS = {
    "genErr": lambda agent, request, bindings: GEN_ERR,
    "tooBig": lambda agent, request, bindings: TOO_BIG,
    "noSuchName": lambda agent, request, bindings: (NO_SUCH_NAME, len(request.names)),
    "silence": lambda agent, request, bindings: None,
    "empty": lambda agent, request, bindings: [],
    "garbage": lambda agent, request, bindings: ber.message(1, b"public", ber.RESPONSE, (request.id, 0, 0), bindings)[:40],
    "echo": lambda agent, request, bindings: [(name, (ber.NULL, None)) for name in request.names],
    "other names": lambda agent, request, bindings: [((1, 3, 9, n), 0) for n in range(len(bindings))],
    "no values": lambda agent, request, bindings: [(name, (ber.NULL, None)) for name, _ in bindings],
    "no non-repeaters": lambda agent, request, bindings: agent.bindings_for(request._replace(singles=0)),
    "first row repeated": rearranged(lambda lines: [lines[0]] * len(lines)),
    "rows backwards": rearranged(lambda lines: lines[::-1]),
    "by column": rearranged(lambda lines: zip(*lines)),
    "columns backwards": rearranged(lambda lines: [line[::-1] for line in lines]),
    "early end": rearranged(lambda lines: lines[:2] + [ended(line) for line in lines[2:]]),
    "end at once": rearranged(lambda lines: [ended(line) for line in lines]),
    "every other row": rearranged(lambda lines: lines[::2]),
    "first row left out": rearranged(lambda lines: lines[1:]),
}


@pytest.mark.parametrize("fault", BULK_FAULTS)
def test_a_faulty_get_bulk_loses_no_row(daemon, new_agent, fault):
    indexes = [*range(1, 21), *range(25, 36)]
    agent = new_agent({UPTIME: (ber.TICKS, 5000000)} | numbered(indexes))
    agent.meddle = lambda request, bindings: BULK_FAULTS[fault](agent, request, bindings) if request.kind == ber.GETBULK else bindings
    first_poll(daemon.configure({"a": agent}, poll=BRISK).start())
    assert [(name, d["state"], d["serial"], d["lasers"][0]["current"]) for name, d in daemon.devices().items()] == [
        (f"a:{n}", "on", f"SN{n}", n) for n in indexes]
    assert daemon.agent("a")["last_error"] is None


def test_a_get_bulk_that_turns_faulty_loses_no_device(daemon, new_agent):
    agent = new_agent(rows(range(1, 21)))
    daemon.configure({"a": agent}).start().await_devices(20)
    agent.meddle = lambda request, bindings: BULK_FAULTS["early end"](agent, request, bindings) if request.kind == ber.GETBULK else bindings
    daemon.await_polls(2)
    assert {(device["state"], device["unknown_hours"]) for device in daemon.devices().values()} == {("on", 0)}
    assert agent.requests[-1].kind == ber.GETNEXT


def test_a_sound_get_bulk_stays_in_use_for_rows_out_of_order(daemon, new_agent):
    agent = new_agent(rows(range(1, 9)))
    agent.successors = {ber.arcs(f"{STATE}.{a}"): ber.arcs(f"{STATE}.{b}") for a, b in ((1, 3), (3, 2), (2, 4))}
    daemon.configure({"a": agent}).start().await_polls(2)
    assert len(daemon.devices()) == 8 and agent.requests[-1].kind == ber.GETBULK


def signed_16(number):
    return (number + 0x8000) % 0x10000 - 0x8000


@pytest.mark.parametrize("header", [
    lambda community, number: (b"", number), lambda community, number: (community, number & 0xFFFF),
    lambda community, number: (community, signed_16(number))], ids=["empty community", "16 bits", "16 bits with a sign"])
def test_one_careless_field_in_a_reply_is_accepted(daemon, new_agent, header):
    agent = new_agent(rows(range(1, 41)))
    agent.header = header
    daemon.configure({"a": agent}).start().await_devices(40)
    assert daemon.agent("a")["last_error"] is None and timeouts(daemon) == 0


@pytest.mark.parametrize("header, cause", [
    (lambda community, number: (b"other", number), "another community"),
    (lambda community, number: (b"", number & 0xFFFF), "only 16 bits of the request id")], ids=["other community", "both"])
def test_a_reply_that_could_be_forged_needs_a_setting(daemon, new_agent, header, cause):
    agent = new_agent(row(1))
    agent.header = header
    daemon.configure({"a": agent}, poll=BRISK).start()
    error = until(lambda: "any_community" in (error := daemon.agent("a")["last_error"] or "") and error)
    assert cause in error and daemon.devices() == {}
    daemon.configure(automatic(agent, profile="test", any_community=True)).reload()
    daemon.await_devices(1)


def test_source_address_under_poll_and_on_an_agent(daemon, new_agent):
    agents = {name: new_agent(row(1)) for name in "ab"}
    daemon.configure([{"name": "a", "address": agents["a"].address},
                      {"name": "b", "address": agents["b"].address, "source_address": "127.0.0.3"}],
                     poll={"source_address": "127.0.0.2"}).start().await_devices(2)
    assert [{request.sender for request in agent.requests} for agent in agents.values()] == [{"127.0.0.2"}, {"127.0.0.3"}]

    other = new_agent(row(1))
    probe(other, "--source-address", "127.0.0.4")
    assert {request.sender for request in other.requests} == {"127.0.0.4"}


def test_source_address_for_ipv6(daemon, new_agent):
    try:
        agent = new_agent(row(1), host="::1")
    except OSError:
        pytest.skip("this machine has no IPv6 loopback")
    daemon.configure([{"name": "own", "address": agent.address, "source_address": "::1"}, {"name": "inherits", "address": agent.address}],
                     poll={"source_address": "127.0.0.2"}).start().await_devices(2)


@pytest.mark.parametrize("medium", ["trap", "inform", "syslog", "tcp", "webhook"])
def test_source_address_on_a_destination(daemon, closing, medium):
    is_stream = medium in ("tcp", "webhook")
    receiver = closing(socket.socket(type=socket.SOCK_STREAM if is_stream else socket.SOCK_DGRAM))
    receiver.bind(("127.0.0.1", 0))
    receiver.settimeout(60)
    if is_stream:
        receiver.listen()
    address = f"127.0.0.1:{receiver.getsockname()[1]}"
    to = {"tcp": {"type": "syslog", "transport": "tcp", "address": address},
          "webhook": {"type": "webhook", "url": f"http://{address}/"}}.get(medium, {"type": medium, "address": address})
    daemon.configure(notify=[{**to, "source_address": "127.0.0.5"}]).start().as_admin().read({"amp": 45})
    received, sender = receiver.accept() if is_stream else receiver.recvfrom(65536)
    if is_stream:
        received.close()
    assert sender[0] == "127.0.0.5"


@pytest.mark.parametrize("source, cause", [("poller.example.net", "numeric IP address"), ("127.0.0.1:161", "without a port"),
                                           ("224.0.0.1", "of this machine"), ("::1", "both IPv4")])
def test_a_bad_source_address_is_refused(daemon, source, cause):
    daemon.configure([{"name": "a", "address": "127.0.0.1", "source_address": source}])
    result = run("lifetimed", "--check", "-c", daemon.path)
    assert result.returncode != 0 and "source_address" in result.stderr and cause in result.stderr


def test_a_source_address_of_another_machine_is_explained(daemon, new_agent, hook):
    agent = new_agent(row(1))
    daemon.configure({"a": agent}, poll={**BRISK, "source_address": "192.0.2.50"}, notify=[hook.setting(source_address="192.0.2.50")]).start()
    cause = "from 192.0.2.50: this machine has no such address"
    assert cause in until(lambda: daemon.agent("a")["last_error"]) and agent.requests == []
    daemon.as_admin().read({"amp": 45})
    assert cause in until(lambda: daemon.get("status")["destinations"][0]["error"])
    assert cause in run("lifetimed", "--check", "-c", daemon.path).stderr


def incomplete(daemon):
    return daemon.alarms().get(("a", "agent-incomplete"))


def alarm_events(daemon):
    return [kind for kind, in daemon.sql("SELECT type FROM events WHERE type LIKE 'alarm-%'")]


def test_lost_currents_raise_an_alarm_that_good_state_polls_do_not_clear(daemon, new_agent):
    agent = new_agent(rows(range(1, 6)) | {f"{CURRENT}.{n}": (ber.INTEGER, None) for n in (2, 4)})
    daemon.configure({"a": agent}, poll={"current_interval": "3s"}).start()
    alarm = until(lambda: incomplete(daemon))
    assert alarm["severity"] == "warning" and "current of 2 devices" in alarm["text"] and "lifetimectl probe" in alarm["text"]
    assert sum(ber.arcs(CURRENT) in request.names for request in agent.requests) >= 3
    daemon.await_polls(2)
    assert incomplete(daemon) and "answers in full again" not in daemon.log()

    daemon.stop()
    daemon.start().await_polls(2)
    assert incomplete(daemon) and alarm_events(daemon) == ["alarm-raised"]
    agent.set(rows([2, 4]))
    until(lambda: not incomplete(daemon))
    assert daemon.agent("a")["last_error"] is None


@pytest.mark.parametrize("ending", ["repaired", "unreachable", "removed"])
def test_lost_states_raise_the_alarm_until_the_fault_ends(daemon, new_agent, ending):
    agent = new_agent(rows(range(1, 6)) | {f"{STATE}.3": (ber.INTEGER, None)})
    daemon.configure({"a": agent}, poll={"timeout": "0.3s", "retries": 0, **HOURLY}).start()
    assert "state or serial of 1 device." in until(lambda: incomplete(daemon))["text"]
    if ending == "removed":
        daemon.configure().reload()
    agent.silent = ending == "unreachable"
    agent.set(row(3) if ending == "repaired" else {})
    until(lambda: not incomplete(daemon))
    assert list(daemon.alarms()) == {"repaired": [], "unreachable": [("a", "agent-unreachable")], "removed": [("lifetimed", "config")]}[ending]


def test_what_is_no_loss_raises_no_alarm(daemon, new_agent):
    described = {**TABLE, "description": {"oid": f"{ENTRY}.5"}}
    agents = {"marker": new_agent(row(1, current=2147483647)), "empty": new_agent({UPTIME: (ber.TICKS, 5000000)}),
              "description": new_agent(row(1) | {f"{ENTRY}.5.1": (ber.INTEGER, None)}), "twice": new_agent(row(1))}
    twice = agents["twice"]
    twice.set({f"{SERIAL}.1": lambda: (ber.INTEGER, None) if daemon.process and len(twice.requests) in (4, 5) else "SN1"})
    daemon.configure([{"name": name, "address": agent.address, "profile": "test"} for name, agent in agents.items()] +
                     [{"name": "unmatched", "address": agents["empty"].address}], devices=[described]).start().await_polls(6)
    assert daemon.alarms(all="true") == {}
