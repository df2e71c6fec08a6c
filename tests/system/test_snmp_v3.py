"""SNMPv3 against net-snmp's snmpd, and against snmpsim, which is an independent stack."""
import shutil
import time

import pytest

from harness import CURRENT, ON, SLEEP, STATE, Snmpd, Snmpsim, until

AUTH = ["MD5", "SHA", "SHA-224", "SHA-256", "SHA-384", "SHA-512"]
PRIV = ["DES", "AES", "AES-192", "AES-256", "AES-192-C", "AES-256-C"]


def user(name="noc", auth="SHA-256", priv="AES", password="password-a"):
    return f"createUser {name} {auth} {password} {priv} password-b\nrouser {name} priv"


def credentials(name="noc", auth="SHA256", priv="AES", password="password-a", **more):
    return {"version": 3, "username": name, "auth_protocol": auth, "auth_password": password,
            "priv_protocol": priv, "priv_password": "password-b", **more}


def configure(daemon, agents, **settings):
    """Agents are (server, credentials) by name."""
    return daemon.configure(
        [{"name": name, "address": server.address, "credentials": name, "profile": "test", "model": "limited"}
         for name, (server, _) in agents.items()],
        credentials={name: secrets for name, (_, secrets) in agents.items()}, **settings)


def test_a_schedule_gives_the_right_figures_and_they_survive_a_kill(daemon, closing):
    snmpd = closing(Snmpd(user()))
    configure(daemon, {"a": (snmpd, credentials())}).start()
    daemon.await_state("a:1", "on")

    # Each change was seen between the moment it was made and the moment it showed.
    bounds = []
    for state, name in [(SLEEP, "sleep"), (ON, "on")] * 3:
        before = time.monotonic()
        snmpd.set(STATE, state)
        daemon.await_state("a:1", name)
        bounds.append((before, time.monotonic()))
        daemon.await_polls(2)
    sleeps = list(zip(bounds[::2], bounds[1::2]))
    least, most = sum(up[0] - down[1] for down, up in sleeps), sum(up[1] - down[0] for down, up in sleeps)

    device = daemon.device("a:1")
    hours, tau = device["observed_hours"], device["tau_sleep"]
    assert (device["cycles"], device["cycles_exact"], device["unknown_hours"]) == (3, False, 0)
    assert least - 0.5 <= tau * hours * 3600 <= most + 0.5
    assert device["af"] == pytest.approx(1 - 0.5 * tau + 2 * 3 / hours)
    assert device["recent"]["af"] == pytest.approx(device["af"])

    snmpd.set(CURRENT, 41000)
    alarm = until(daemon.alarms)["a:1", "laser-wear"]
    assert alarm["severity"] == "major"

    daemon.kill()
    daemon.start().await_polls(4)
    assert list(daemon.alarms(all="true").values()) == [alarm]
    assert daemon.sql("SELECT type FROM events WHERE type NOT IN ('parameters', 'agent', 'seal')") == [("alarm-raised",)]
    for after in daemon.device("a:1"), daemon.device("a:1", window="1h"):
        assert after["cycles"] == 3
        assert after["tau_sleep"] * after["observed_hours"] == pytest.approx(tau * hours)
        assert after["unknown_hours"] > 0


def test_every_pair_of_hash_and_cipher(daemon, closing):
    pairs = {f"{auth}_{priv}": (auth, priv) for auth in AUTH for priv in PRIV}
    snmpd = closing(Snmpd(*(user(name, *pair) for name, pair in pairs.items()),
                          "createUser signed SHA password-a", "rouser signed auth", "createUser bare", "rouser bare noauth"))
    agents = {name: (snmpd, credentials(name, *(word.replace("-", "") for word in pair))) for name, pair in pairs.items()}
    agents["signed"] = snmpd, {"version": 3, "username": "signed", "auth_protocol": "SHA", "auth_password": "password-a"}
    agents["bare"] = snmpd, {"version": 3, "username": "bare"}
    devices = configure(daemon, agents).start().await_devices(38)
    assert {device["lasers"][0]["current"] for device in devices.values()} == {35}


def test_the_context_picks_the_data_and_the_other_aes256_is_hinted_at(daemon, closing):
    walks = {name: f"{STATE}.1|2|1\n{CURRENT}.1|2|{current}\n".encode() for name, current in (("east", 11000), ("west", 22000))}
    server = closing(Snmpsim(walks, "--v3-user=noc", "--v3-auth-key=password-a", "--v3-auth-proto=SHA",
                             "--v3-priv-key=password-b", "--v3-priv-proto=AES256"))
    agents = {name: (server, credentials(auth="SHA", priv="AES256C", context=name)) for name in walks}
    agents["other"] = server, credentials(auth="SHA", priv="AES256", context="east")
    devices = configure(daemon, agents, poll={"timeout": "2s", "retries": 0}).start().await_devices(2)
    assert [devices[name]["lasers"][0]["current"] for name in ("east:1", "west:1")] == [11, 22]
    until(lambda: "AES256C" in (daemon.agent("other")["last_error"] or ""))


def test_wrong_credentials_are_explained_and_a_reload_mends_them(daemon, closing):
    snmpd = closing(Snmpd(user()))
    configure(daemon, {"a": (snmpd, credentials(password="not-the-one")), "b": (snmpd, credentials("nobody")),
                       "c": (snmpd, credentials(priv="DES"))}).start()
    for name, word in ("a", "auth_password"), ("b", "username"), ("c", "priv_protocol"):
        assert word in until(lambda: daemon.agent(name)["last_error"])
    assert daemon.devices() == {} and "not-the-one" not in daemon.log()

    configure(daemon, {name: (snmpd, credentials()) for name in "abc"}).reload()
    daemon.await_devices(3)


def test_agents_that_share_an_engine_id_are_both_polled(daemon, closing):
    first = closing(Snmpd("engineID twin", "engineBoots 40", user()))
    second = closing(Snmpd("engineID twin", user(password="password-c")))
    configure(daemon, {"a": (first, credentials()), "b": (second, credentials(password="password-c"))}).start()
    daemon.await_polls(3)
    assert [device["state"] for device in daemon.devices().values()] == ["on", "on"]
    assert daemon.get("status")["poll"]["failed"] == 0


@pytest.mark.parametrize("engine", ["same", "another"])
def test_it_recovers_when_boots_go_back_or_the_engine_changes(daemon, closing, engine):
    snmpd = closing(Snmpd("engineID same", "engineBoots 7", user()))
    configure(daemon, {"a": (snmpd, credentials())}, poll={"timeout": "1s", "retries": 20}).start()
    daemon.await_state("a:1", "on")
    snmpd.stop()
    shutil.rmtree(snmpd.folder / "state")
    snmpd.start(f"engineID {engine}", user())
    snmpd.set(STATE, SLEEP)
    daemon.await_state("a:1", "sleep")
    assert daemon.get("status")["poll"]["failed"] == 0


def test_dead_agents_do_not_hold_up_a_live_one(daemon, closing, new_agent):
    mute = new_agent()
    agents = {f"dead{n}": (mute, credentials()) for n in range(50)} | {"live": (closing(Snmpd(user())), credentials())}
    configure(daemon, agents, poll={"timeout": "5m"}).start()
    polling = until(lambda: (poll := daemon.get("status")["poll"])["polls"] >= 4 and poll)
    assert polling["timeouts"] == 0
    assert list(daemon.devices()) == ["live:1"]
