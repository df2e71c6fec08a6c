"""Walking tables, on agents that behave and on those that do not."""
import socket
import struct
import threading
import time

import pytest

import ber
from agent import GEN_ERR, TOO_BIG, UPTIME
from harness import CURRENT, ENTRY, OFF, ON, SERIAL, SLEEP, STATE, TABLE, TEMPERATURE, row, rows, until

IMPATIENT = {"timeout": "1s", "retries": 0}


def states(daemon):
    return [device["state"] for device in daemon.devices().values()]


def test_v1_ipv6_and_a_host_name(daemon, new_agent):
    agent = new_agent(rows([1, 2, 3]))
    agents = [{"name": "v1", "address": agent.address, "credentials": "old"}, {"name": "named", "address": f"localhost:{agent.port}"}]
    try:
        agents.append({"name": "v6", "address": new_agent(rows([1, 2, 3]), host="::1").address})
    except OSError:
        pytest.skip("this machine has no IPv6 loopback")
    devices = daemon.configure(agents, credentials={"old": {"version": 1}}).start().await_devices(9)
    assert {(d["state"], d["lasers"][0]["current"], d["temperature"]) for d in devices.values()} == {("on", 35, 40)}
    assert daemon.agent("v1")["profiles"] == ["test"]


def test_states_are_read_often_and_currents_seldom(daemon, new_agent):
    agent = new_agent(rows([1, 2]))
    daemon.configure({"a": agent}, poll={"current_interval": "1h"}).start().await_devices(2)
    agent.requests.clear()
    agent.set(row(1, SLEEP) | row(2, 77) | row(3, OFF))
    until(lambda: states(daemon) == ["sleep", "unknown", "off"])
    assert daemon.device("a:3")["serial"] == "SN3"
    assert not [name for request in agent.requests for name in request.names if name[:13] == ber.arcs(CURRENT)]


def test_a_known_table_takes_one_request(daemon, new_agent):
    agent = new_agent(rows(range(1, 9)))
    daemon.configure({"a": agent}).start().await_polls(2)
    before = daemon.get("status")["poll"]
    daemon.await_polls(3)
    after = daemon.get("status")["poll"]
    assert abs((after["requests"] - before["requests"]) - (after["polls"] - before["polls"])) <= 1


def test_the_request_rate_is_capped(daemon, new_agent):
    started = time.monotonic()
    agent = new_agent(rows(range(1, 201)))
    daemon.configure({"a": agent}, poll={"max_request_rate": 5}).start().await_devices(200)
    assert 16 <= len(agent.requests) <= 5 * (time.monotonic() - started) + 1


def test_a_lost_request_is_sent_again(daemon, new_agent):
    agent = new_agent(row(1))
    agent.meddle = lambda request, bindings: bindings if len(agent.requests) > 1 else None
    daemon.configure({"a": agent}, poll={"timeout": "1s", "retries": 5}).start().await_devices(1)
    assert agent.requests[0].names == agent.requests[1].names
    assert daemon.get("status")["poll"]["failed"] == 0


def test_two_tables_with_one_index_get_different_ids(daemon, new_agent):
    port = {"kind": "olt", "lasers": [{"current": {"oid": TEMPERATURE}}]}
    devices = daemon.configure({"a": new_agent(row(1))}, devices=[TABLE, port]).start().await_devices(2)
    assert {name: device["kind"] for name, device in devices.items()} == {"a:1": "onu", "a:olt.1": "olt"}


def test_rows_out_of_order(daemon, new_agent):
    agent = new_agent(rows([1, 2, 3, 4]) | row(2, SLEEP))
    agent.successors = {ber.arcs(f"{STATE}.{a}"): ber.arcs(f"{STATE}.{b}") for a, b in ((1, 3), (3, 2), (2, 4))}
    daemon.configure({"a": agent}).start().await_devices(4)
    assert (states(daemon), daemon.agent("a")["last_error"]) == (["on", "sleep", "on", "on"], None)


@pytest.mark.parametrize("back_to", [9, 4])
def test_a_walk_that_never_ends_is_stopped(daemon, new_agent, back_to):
    agent = new_agent(rows(range(1, 10)))
    agent.successors = {ber.arcs(f"{STATE}.9"): ber.arcs(f"{STATE}.{back_to}")}
    daemon.configure({"a": agent, "b": new_agent(row(1))}).start().await_devices(10)
    assert "loop" in daemon.agent("a")["last_error"]
    assert daemon.agent("b")["last_error"] is None


@pytest.mark.parametrize("most, refusal", [(10, TOO_BIG), (5, None)], ids=["tooBig", "silence"])
def test_requests_shrink_to_what_the_agent_can_answer(daemon, new_agent, most, refusal):
    agent = new_agent(rows(range(1, 61)))
    agent.meddle = lambda request, bindings: refusal if request.repetitions > most else bindings
    daemon.configure({"a": agent}, poll={"timeout": "2s", "retries": 0}).start().await_devices(60)
    daemon.await_polls(1)
    agent.requests.clear()
    daemon.await_polls(1)
    assert most // 2 <= max(request.repetitions for request in agent.requests) <= most
    assert (set(states(daemon)), daemon.alarms(all="true")) == ({"on"}, {})


def test_a_reply_cut_in_mid_row(daemon, new_agent):
    agent = new_agent({name: item for n in range(1, 11) for name, item in row(n, current=1000 * n).items()})
    agent.meddle = lambda request, bindings: bindings[:7]
    devices = daemon.configure({"a": agent}).start().await_devices(10)
    assert [(d["serial"], d["lasers"][0]["current"]) for d in devices.values()] == [(f"SN{n}", n) for n in range(1, 11)]


def test_polls_of_a_slow_agent_never_overlap(daemon, new_agent):
    agent = new_agent(rows(range(1, 61)))
    agent.meddle = lambda request, bindings: time.sleep(0.6) or bindings
    daemon.configure({"a": agent}, poll={"timeout": "1m"}).start().await_polls(1)
    assert daemon.agent("a")["overruns"] >= 2
    assert daemon.device("a:1")["unknown_hours"] == 0
    walked = "".join("^" if ber.arcs(STATE) in r.names else "." for r in agent.requests)
    assert "^^" not in walked and walked.count("^") >= 2


def test_a_walk_that_fails_half_way_keeps_every_device(daemon, new_agent):
    def first_three_rows(request, bindings):
        ours = [n for n, (name, _) in enumerate(bindings) if name[:12] == ber.arcs(ENTRY) and name[-1] > 3]
        return (bindings[:ours[0]] if ours else bindings) or None

    agent = new_agent({UPTIME: (ber.TICKS, 5000000)} | rows(range(1, 11)))
    daemon.configure({"a": agent}, poll=IMPATIENT).start().await_devices(10)
    agent.meddle = first_three_rows
    until(lambda: states(daemon) == ["on"] * 3 + ["unknown"] * 7)
    assert "no answer" in daemon.agent("a")["last_error"]
    agent.meddle = lambda request, bindings: bindings
    until(lambda: states(daemon) == ["on"] * 10)
    assert {device["cycles"] for device in daemon.devices().values()} == {0}


def test_a_reply_from_another_address_needs_a_setting(daemon, new_agent, closing):
    agent = new_agent(row(1), host="127.0.0.2")
    agent.replying_socket = closing(socket.socket(type=socket.SOCK_DGRAM))
    agent.replying_socket.bind(("127.0.0.3", 0))
    daemon.configure({"a": agent}, poll=IMPATIENT).start()
    error = until(lambda: daemon.agent("a")["last_error"])
    assert "127.0.0.3" in error and "any_source" in error and daemon.devices() == {}
    daemon.configure([{"name": "a", "address": agent.address, "any_source": True}]).reload()
    daemon.await_devices(1)


def test_a_slow_name_holds_up_no_one_else(daemon, new_agent, closing):
    dns, released = closing(socket.socket(type=socket.SOCK_DGRAM)), threading.Event()
    dns.bind(("127.0.0.1", 0))
    dns.settimeout(0)

    def answer_queries():
        while released.is_set():
            try:
                query, sender = dns.recvfrom(512)
            except BlockingIOError:
                break
            record = b"\xc0\x0c" + struct.pack(">HHIH4B", 1, 1, 60, 4, 127, 0, 0, 1) if query[-3] == 1 else b""
            dns.sendto(query[:2] + struct.pack(">5H", 0x8180, 1, bool(record), 0, 0) + query[12:] + record, sender)
        return daemon.devices()

    agent = new_agent(row(1))
    daemon.configure([{"name": "slow", "address": f"slow.test:{agent.port}"}, {"name": "quick", "address": agent.address}],
                     poll={"name_server": f"127.0.0.1:{dns.getsockname()[1]}"}).start()
    until(lambda: daemon.get("status")["poll"]["polls"] >= 4)
    assert list(answer_queries()) == ["quick:1"]
    released.set()
    until(lambda: len(answer_queries()) == 2)


def test_many_agents_need_few_descriptors(daemon, new_agent):
    agent = new_agent({f"{STATE}.1": ON})
    daemon.configure({f"a{n}": agent for n in range(2000)}, poll={"state_interval": "10s", "current_interval": "1h"})
    daemon.start(wrapper=["sh", "-c", 'ulimit -n 256 && exec "$@"', "sh"])
    until(lambda: daemon.get("status")["devices"] == 2000)


def test_a_fibre_cut_is_one_alarm_and_unknown_time(daemon, new_agent):
    agent = new_agent(rows(range(1, 129)))
    daemon.configure({"olt": agent}, poll=IMPATIENT).start().await_devices(128)
    daemon.await_polls(1)
    agent.silent = True
    assert list(until(daemon.alarms)) == [("olt", "agent-unreachable")]
    during = daemon.device("olt:7")
    assert set(states(daemon)) == {"unknown"}

    daemon.kill()
    daemon.start().await_polls(1)
    assert daemon.device("olt:7")["observed_hours"] == during["observed_hours"]
    agent.silent = False
    until(lambda: not daemon.alarms())
    assert {(d["cycles"], d["tau_sleep"], d["unknown_hours"] > 3 / 3600) for d in daemon.devices().values()} == {(0, 0, True)}
    assert daemon.sql("SELECT type FROM events WHERE type NOT IN ('parameters', 'agent', 'seal')") == [("alarm-raised",), ("alarm-cleared",)]


@pytest.mark.parametrize("uptimes, restarts", [
    ([4294967000, 4294967200, 100, 200], 0),
    ([100000, None, 100200, 100300], 0),
    ([100000, 100100, 50, 150], 1),
], ids=["wraps", "missing", "restarts"])
def test_only_a_real_restart_counts(daemon, new_agent, uptimes, restarts):
    agent = new_agent(row(1))
    stand_alone = {**TABLE, "prefix": "own", "restart_is_cycle": True}
    daemon.configure({"a": agent}, devices=[TABLE, stand_alone]).start()
    for ticks in uptimes:
        agent.set({UPTIME: ticks and (ber.TICKS, ticks)})
        daemon.await_polls(1)
    assert daemon.agent("a")["restarts"] == restarts
    assert [device["cycles"] for device in daemon.devices().values()] == [0, restarts]
    assert daemon.device("a:own1", window="1h")["cycles"] == restarts


def test_everything_is_read_after_a_restart(daemon, new_agent):
    agent = new_agent({UPTIME: (ber.TICKS, 900000)} | row(1))
    daemon.configure({"a": agent}, poll={"current_interval": "1h"}).start().await_devices(1)
    agent.set({UPTIME: (ber.TICKS, 20)} | row(1, current=36000))
    until(lambda: daemon.device("a:1")["lasers"][0]["current"] == 36)


@pytest.mark.parametrize("column, refusal", [(TEMPERATURE, GEN_ERR), (SERIAL, GEN_ERR), (CURRENT, None)], ids=["temperature", "serial", "hang"])
def test_a_row_that_cannot_be_read_hides_no_other(daemon, new_agent, column, refusal):
    bad = ber.arcs(f"{column}.2")
    agent = new_agent(rows(range(1, 31)))
    agent.meddle = lambda request, bindings: refusal if bad in dict(bindings) else bindings
    daemon.configure({"a": agent}, poll={"timeout": "0.5s", "retries": 1}).start()
    until(lambda: sum(len(device["lasers"]) for device in daemon.devices().values()) == 30 - (column == CURRENT))
    assert f"after {column}.1" in daemon.agent("a")["last_error"]


def test_a_table_that_empties_is_unknown_at_once(daemon, new_agent):
    agent = new_agent(row(1, SLEEP))
    daemon.configure({"a": agent}, poll={"current_interval": "1h"}).start().await_state("a:1", "sleep")
    agent.set(dict.fromkeys(row(1)))
    daemon.await_state("a:1", "unknown")
