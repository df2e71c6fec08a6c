"""Delivery, to the real snmptrapd, rsyslogd and Alertmanager. The readings are made up."""
import hashlib
import hmac
import os
import socket
import sqlite3
import subprocess

import pytest

from harness import ROOT, free_port, row, run, until
from receivers import Alertmanager, Rsyslog, Snmptrapd, Webhook, base_mibs

FINE, WORN, SPENT = 35, 42.5, 52
V3 = {"username": "noc", "auth_protocol": "SHA256", "auth_password": "password-a", "priv_protocol": "AES", "priv_password": "password-b"}


def destinations(daemon):
    return daemon.get("status")["destinations"]


def test_the_mib_is_clean():
    result = subprocess.run(["smilint", "-c", os.devnull, "-l", "3", ROOT / "mibs/LIFETIMED-MIB.txt"], capture_output=True, text=True,
                            env={**os.environ, "SMIPATH": str(base_mibs())})
    assert (result.returncode, result.stdout + result.stderr) == (0, "")


@pytest.mark.parametrize("credentials", ["default", "v3"])
@pytest.mark.parametrize("kind", ["trap", "inform"])
def test_snmptrapd_names_the_raise_and_the_clear(daemon, closing, kind, credentials):
    engine = "-e 0x80001f88046c69666574696d6564" if kind == "trap" else ""
    nms = closing(Snmptrapd(f"createUser {engine} noc SHA-256 password-a AES password-b", "authUser log noc priv"))
    daemon.configure(credentials={"v3": V3}, notify=[{"type": kind, "address": nms.address, "credentials": credentials, "heartbeat": "1s"}])
    daemon.start().as_admin().read({"Zürich-1": WORN}, serial="S1")
    life = daemon.alarms()["Zürich-1", "laser-wear"]["remaining_life_hours"]
    daemon.await_delivery()
    daemon.stop()  # SNMPv3 traps must still be in time after a restart
    daemon.start().read({"Zürich-1": FINE}, serial="S1")
    raised, cleared = until(lambda: len(got := nms.received("lifetimedAlarmRaised", "lifetimedAlarmCleared")) == 2 and got)
    assert raised.items() >= {
        "name": "lifetimedAlarmRaised", "lifetimedSequence": "1", "lifetimedResource": "Zürich-1", "lifetimedAlarmType": "laserWear",
        "lifetimedSeverity": "major", "lifetimedProbableCause": "thresholdCrossed", "lifetimedEventType": "equipmentAlarm",
        "lifetimedCurrent": "42500", "lifetimedThreshold": "40000", "lifetimedCurrentUnit": "mA", "lifetimedSerial": "S1",
        "lifetimedAccelerationFactor": "-1", "lifetimedRemainingLife": str(life)}.items()
    assert "Replace the unit" in raised["lifetimedText"]
    assert (cleared["name"], cleared["lifetimedSeverity"], cleared["lifetimedSequence"]) == ("lifetimedAlarmCleared", "cleared", "2")
    until(lambda: {"name": "lifetimedHeartbeat", "lifetimedSequence": "2", "lifetimedRaisedAlarms": "0", "lifetimedHeartbeatInterval": "1"}
          in nms.received("lifetimedHeartbeat"))
    assert daemon.ctl("alarms", "--test").returncode == 0
    until(lambda: nms.received("lifetimedTest"))


@pytest.mark.parametrize("kind", ["trap", "inform"])
def test_what_snmptrapd_missed_comes_when_it_is_back(daemon, closing, kind):
    nms = closing(Snmptrapd())
    nms.stop()
    daemon.configure(notify=[{"type": kind, "address": nms.address.replace("127.0.0.1", "localhost"), "timeout": "1s"}]).start().as_admin().read({"d": WORN})
    until(lambda: not destinations(daemon)[0]["ok"])
    nms.start()
    assert until(lambda: nms.received("lifetimedAlarmRaised"))[0]["lifetimedResource"] == "d"


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_rsyslog_parses_the_structured_data(daemon, closing, transport):
    server, name = closing(Rsyslog()), 'a"]\\ü'
    daemon.configure(notify=[{"type": "syslog", "address": server.address, "transport": transport, "facility": "local3"}]).start().as_admin()
    for current in WORN, SPENT, FINE:
        daemon.read({'"a""]\\ü"': current})
    messages = until(lambda: len(got := server.received(f"im{transport}")) == 3 and got)
    assert [(m["protocol-version"], m["syslogfacility"], m["syslogseverity"], m["app-name"], m["msgid"]) for m in messages] == [
        ("1", "19", severity, "lifetimed", "laser-wear") for severity in "215"]
    assert [m["$!"]["rfc5424-sd"] for m in messages] == [
        {"alarm": {"resource": name, "probableCause": "thresholdCrossed", "perceivedSeverity": severity, "eventType": "equipmentAlarm", "trendIndication": trend},
         "meta": {"sequenceId": sequence}}
        for sequence, severity, trend in [("1", "major", "moreSevere"), ("2", "critical", "moreSevere"), ("3", "cleared", "lessSevere")]]


def test_the_journal_gets_fields(daemon):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as journal:
        journal.bind(str(daemon.folder / "j"))
        journal.settimeout(90)
        daemon.configure(notify=[{"type": "journal", "socket": "j"}]).start().as_admin().read({"d": WORN})
        fields = dict(line.split("=", 1) for line in journal.recv(9999).decode().splitlines())
    assert (fields["PRIORITY"], fields["ALARM_RESOURCE"], fields["ALARM_SEVERITY"]) == ("2", "d", "major") and "Replace" in fields["MESSAGE"]


def test_every_alertmanager_shows_it_firing_and_then_resolved(daemon, closing, hook):
    first, second = closing(Alertmanager(hook)), closing(Alertmanager(closing(Webhook())))
    daemon.configure(notify=[{"type": "alertmanager", "url": [f"http://{first.address}", f"http://{second.address}/"]}]).start().as_admin()
    daemon.read({"d": WORN}, **{"label_fibre link": "ams-bru"})
    for member in first, second:
        alert, = until(member.firing)
        assert alert["labels"] == {"alertname": "laser-wear", "resource": "d", "severity": "major", "service": "lifetimed", "fibre_link": "ams-bru"}
        assert alert["annotations"]["current"] == "42.5"

    daemon.await_delivery()
    second.stop()  # it forgets its alerts
    second.start()
    daemon.reload()  # which brings the next reminder forward
    until(second.firing)

    def passed_on():
        return {(alert["labels"]["severity"], alert["status"]) for body in hook.bodies() for alert in body["alerts"]}

    until(lambda: ("major", "firing") in passed_on())
    daemon.read({"d": SPENT}, **{"label_fibre link": "renamed"})
    until(lambda: {("major", "resolved"), ("critical", "firing")} <= passed_on())
    daemon.read({"d": FINE})
    until(lambda: ("critical", "resolved") in passed_on() and not first.firing() and not second.firing())


def test_the_webhook_gets_the_alarm_signed(daemon, hook):
    daemon.configure(notify=[hook.setting(secret="s3cret", token="t0ken")]).start().as_admin().read({"d": WORN})
    (headers, body), = until(lambda: hook.requests)
    assert headers["X-Lifetimed-Signature"] == "sha256=" + hmac.new(b"s3cret", body, hashlib.sha256).hexdigest()
    assert (headers["Authorization"], headers["Content-Type"]) == ("Bearer t0ken", "application/json")
    assert hook.bodies() == [{**daemon.alarms()["d", "laser-wear"], "event": "raised", "sequence": 1, "previous_severity": None}]


def test_an_alarm_outlives_a_dead_webhook_and_a_kill(daemon, hook):
    hook.status = 503
    daemon.configure(notify=[hook.setting()]).start().as_admin().read({"d": WORN})
    daemon.read({"d": FINE})
    until(lambda: hook.refused >= 2)
    assert "2 waiting; FAILING: it answers HTTP 503" in daemon.ctl("status").stdout
    daemon.kill()
    hook.status = 200
    daemon.start().await_delivery()
    daemon.stop()
    daemon.start().read({"e": WORN})
    assert hook.news(3) == [("d", "raised", "major"), ("d", "cleared", "major"), ("e", "raised", "major")]
    until(lambda: daemon.sql("SELECT count(*) FROM outbox") == [(0,)])


def test_a_storm_arrives_in_order_beside_dead_destinations(daemon, hook, closing, new_agent):
    nms = closing(Snmptrapd())
    with socket.create_server(("127.0.0.1", 0)) as hung:
        daemon.configure({"a": new_agent(row(1))}, notify=[
            {"type": "webhook", "url": f"http://127.0.0.1:{hung.getsockname()[1]}", "timeout": "5m"},
            {"type": "inform", "address": f"127.0.0.1:{free_port()}"},
            {"type": "inform", "address": nms.address, "max_rate": 1000}, hook.setting(max_rate=1000)]).start().as_admin()
        daemon.read({f"d{n}": WORN for n in range(400)})
        hook.news(400)
        daemon.await_polls(2)
        until(lambda: [to["waiting"] for to in destinations(daemon)] == [400, 400, 0, 0])
    assert [body["sequence"] for body in hook.bodies()] == list(range(1, 401))
    until(lambda: len({trap["lifetimedResource"] for trap in nms.received("lifetimedAlarmRaised")}) == 400)


def test_the_rate_is_capped(daemon, hook):
    daemon.configure(notify=[hook.setting(max_rate=0.01)]).start().as_admin().read({"d": WORN, "e": WORN})
    hook.news(1)
    daemon.post("alarms/test")  # which jumps the queue
    assert [body["event"] for body in hook.bodies()] == ["raised", "test"] and destinations(daemon)[0]["waiting"] == 1


def test_filters_and_a_destination_that_comes_later(daemon, closing):
    grave, breda, other, late = (closing(Webhook()) for _ in range(4))
    notify = [grave.setting(min_severity="critical"), breda.setting(labels={"site": "Breda"}), other.setting(types=["storage"])]
    daemon.configure(notify=notify).start().as_admin().read({"b": WORN}, label_site="Breda")
    for current in WORN, SPENT, WORN, FINE:
        daemon.read({"d": current})
    daemon.await_delivery()
    daemon.configure(notify=[*notify, late.setting()]).reload()
    daemon.await_delivery()
    assert grave.news() == [("d", "raised", "critical"), ("d", "changed", "major"), ("d", "cleared", "major")]
    assert (breda.news(), late.news(), other.news()) == ([("b", "raised", "major")], [("b", "raised", "major")], [])


def test_a_named_destination_keeps_its_backlog_when_it_moves(daemon, hook):
    daemon.configure(notify=[{"type": "webhook", "name": "pager", "url": f"http://127.0.0.1:{free_port()}"}]).start().as_admin()
    daemon.read({"d": WORN})
    daemon.read({"d": FINE})
    daemon.configure(notify=[hook.setting(name="pager", url=[hook.url, f"http://127.0.0.1:{free_port()}"])]).reload()
    assert hook.news(2) == [("d", "raised", "major"), ("d", "cleared", "major")]


def test_the_storage_alarm_goes_out_without_the_store(daemon, hook, new_agent):
    daemon.configure({"a": new_agent(row(1))}, notify=[hook.setting()]).start().await_devices(1)
    with sqlite3.connect(daemon.folder / "lifetimed.db", timeout=60) as other:
        other.execute("BEGIN IMMEDIATE")
        assert hook.news(1) == [("lifetimed", "raised", "major")]
    assert hook.news(2)[1] == ("lifetimed", "cleared", "major")


def test_a_test_reports_each_result_and_no_secret(daemon, hook):
    dead = f"127.0.0.1:{free_port()}"
    daemon.configure(notify=[hook.setting(), {"type": "webhook", "url": f"http://u:hush@{dead}/hush?k=hush", "secret": "hush"},
                             {"type": "syslog", "address": dead}]).start().as_admin().read({"d": WORN})
    result = daemon.ctl("alarms", "--test")
    assert result.returncode == 1 and ["FAILED" in line for line in result.stdout.splitlines()[1:]] == [False, True, True]
    assert "hush" not in result.stdout + daemon.log() + daemon.text("/metrics") + daemon.text("/api/v1/status")
    daemon.stop()
    assert b"hush" not in (daemon.folder / "lifetimed.db").read_bytes()


@pytest.mark.parametrize("notify, hint", [
    ({"type": "mail"}, "unknown type"), ({"type": "trap"}, "address"), ({"type": "webhook", "url": "ftp://hush"}, "malformed"),
    ({"type": "trap", "address": "localhost", "credentials": "old"}, "SNMPv1"), ({"type": "syslog", "url": "x"}, "unknown"),
    ([{"type": "journal"}] * 2, "twice")])
def test_a_bad_destination_is_named(daemon, notify, hint):
    result = run("lifetimed", "--check", "-c", daemon.configure(notify=notify, credentials={"old": {"version": 1}}).path)
    assert result.returncode == 1 and hint in result.stderr and "lifetimed.yaml:" in result.stderr and "hush" not in result.stderr


def test_a_hung_syslog_server_has_not_got_it(daemon):
    with socket.create_server(("127.0.0.1", 0)) as hung:
        daemon.configure(notify=[{"type": "syslog", "transport": "tcp", "address": f"127.0.0.1:{hung.getsockname()[1]}", "timeout": "0.2s"}])
        daemon.start().as_admin().read({"d": WORN})
        until(lambda: not destinations(daemon)[0]["ok"])
        assert destinations(daemon)[0]["waiting"] == 1
