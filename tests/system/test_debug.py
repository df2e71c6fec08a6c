"""lifetimed --debug."""
import re
import socket

import pytest

import ber
from harness import Snmpd, free_port, row, run, until
from test_snmp_v3 import credentials, user

AREAS = ["snmp", "fleet", "store", "alarm", "notify"]


def debug_lines(daemon):
    return re.findall(r"^\S+ debug (\w+): (.*)$", daemon.log(), re.M)


def work_in_every_area(daemon, agent, hook):
    daemon.configure({"a": agent}, notify=[hook.setting()]).start().as_admin().await_devices(1)
    daemon.read({"amp": 45})
    hook.news(1)
    daemon.stop()


@pytest.mark.parametrize("arguments, areas", [
    ("", []), *((f"--debug {area}", [area]) for area in AREAS), ("--debug all", AREAS),
    ("--debug snmp,alarm", ["snmp", "alarm"]), ("--debug store --debug=fleet", ["store", "fleet"]),
], ids=lambda value: value if isinstance(value, str) else "")
def test_only_the_named_areas_are_logged(daemon, new_agent, hook, arguments, areas):
    daemon.arguments = arguments.split()
    work_in_every_area(daemon, new_agent(row(1)), hook)
    lines = debug_lines(daemon)
    assert {area for area, _ in lines} == set(areas)
    for area, start in [("fleet", "a:1: a new device of kind onu is listed"), ("fleet", "a:1: laser 1 reads 35"),
                        ("alarm", "amp: laser-wear becomes major")]:
        assert {found for found, text in lines if text.startswith(start)} == {area} & set(areas)


@pytest.mark.parametrize("wrong, named", [("smtp", "smtp"), ("snmp,flet", "flet"), ("all,x", "x"), ("snmp,", ""), ("", "")])
def test_a_wrong_area_is_refused_with_the_right_ones(daemon, wrong, named):
    result = run("lifetimed", "--check", "-c", daemon.configure().path, "--debug", wrong)
    assert result.returncode == 2 and f'no area "{named}"' in result.stderr
    assert all(area in result.stderr for area in [*AREAS, "all"])


def test_no_secret_is_logged(daemon, new_agent, hook, closing):
    """Each kind of secret is used with success and without. All of them have "hush" or "password-" in them."""
    agent, snmpd = new_agent(row(1), community="hush-community"), closing(Snmpd(user()))
    receiver, trap_port = closing(socket.socket(type=socket.SOCK_DGRAM)), free_port()
    receiver.bind(("127.0.0.1", 0))
    secrets = {"v2": {"version": "2c", "community": "hush-community"}, "wrong-v2": {"version": "2c", "community": "hush-wrong"},
               "v3": credentials(), "wrong-v3": credentials(password="password-c")}
    agents = [{"name": name, "address": (agent if "v2" in name else snmpd).address, "credentials": name, "profile": "test",
               **({"timeout": "0.2s", "retries": 0} if "wrong" in name else {})} for name in secrets]
    notify = [hook.setting(name="signed", secret="hush-signature", token="hush-bearer"),
              hook.setting(name="basic", url=hook.url.replace("//", "//noc:hush-basic@") + "/hush-path?key=hush-query"),
              *({"name": f"to-{name}", "type": "trap", "address": f"127.0.0.1:{receiver.getsockname()[1]}", "credentials": name}
                for name in ("v2", "v3"))]
    daemon.arguments, daemon.token, hook.status = ["--debug", "all"], "hush-admin-token-0123", 500
    daemon.configure(agents, credentials=secrets, notify=notify, traps={"listen": f"127.0.0.1:{trap_port}"},
                     http={"tokens": [{"name": "noc", "role": "admin", "token": daemon.token}]}).start().await_devices(2)
    until(lambda: daemon.agent("wrong-v2")["last_error"] and daemon.agent("wrong-v3")["last_error"])

    for community in b"hush-community", b"hush-stranger":
        receiver.sendto(ber.message(1, community, ber.TRAP, (1, 0, 0), [
            (ber.arcs("1.3.6.1.2.1.1.3.0"), (ber.TICKS, 0)), (ber.arcs("1.3.6.1.6.3.1.1.4.1.0"), (ber.OID, "1.3.6.1.6.3.1.1.5.1"))]),
            ("127.0.0.1", trap_port))
    until(lambda: sum(daemon.get("status")["traps"][count] for count in ("unlisted", "refused")) == 2)
    assert daemon.request("/api/v1/status", headers={"Authorization": "Bearer hush-wrong-token-0123"})[0] == 401
    daemon.read({"amp": 45})
    until(lambda: hook.refused >= 2)
    hook.status = 200
    daemon.reload()
    daemon.await_delivery()
    daemon.stop()

    assert {area for area, _ in debug_lines(daemon)} == set(AREAS)
    assert re.findall(f".*(?:hush|password-|{b'hush'.hex()}).*", daemon.log()) == []


@pytest.mark.parametrize("journal", [False, True], ids=["stderr", "journal"])
def test_the_text_of_a_device_cannot_forge_a_line(daemon, new_agent, journal):
    """The texts come as polled serials, and as the serials, the lasers and the ids of imported devices."""
    texts = [f"x{n}{control}FORGED" for n, control in enumerate(["\n", "\r", "\r\n", "\x0b", "\x0c", "\x1b[1G", "\x08", "\x85", "\n<3>"])]
    agent = new_agent({name: item for n, text in enumerate(texts, 1) for name, item in row(n, serial=text).items()})
    daemon.arguments = ["--debug", "all"]
    daemon.environment = {"JOURNAL_STREAM": "0:0"} if journal else {}
    daemon.configure({"a": agent}).start().as_admin().await_devices(len(texts))
    for text in texts:
        daemon.request("/api/v1/import", "POST", ("time,device,serial,laser,model,current\n" + "".join(
            f'2025-01-0{day},"{text}","{text}","{text}",limited,45\n' for day in (1, 2, 3))).encode())
        daemon.post("devices/a:1/replace", reason=text)
    daemon.stop()

    log = (daemon.folder / "log").read_bytes().decode()
    assert re.search("debug fleet: .*FORGED", log)
    for line in log.splitlines():
        assert line.isprintable() and re.match(r"<\d>(?!FORGED)" if journal else r"\d{4}-\d\d-\d\dT\S+Z ", line), line


def test_a_review_shows_why_no_alarm_is_raised(daemon, new_agent):
    daemon.arguments = ["--debug", "alarm"]
    daemon.configure({"a": new_agent(row(1))}).start().as_admin().await_devices(1)
    daemon.ctl("set", "a:1", "--threshold", "36")
    until(lambda: "Laser 1 last drew 35 mA. Its threshold is 36 mA (override)." in daemon.log())
    assert daemon.alarms() == {}
