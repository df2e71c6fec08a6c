"""CPU for each polled value, beside collectd and snmp_exporter; and for each SNMPv3 exchange. The agents are simulated.

    speed.py [wide] [deep] [v3]
"""
import json
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from http.client import HTTPConnection

from rig import cpu_seconds, harness, new_daemon, peak_mb, run_parts, simulated, started

INTERVAL, WARMING, ROUNDS = 3, 4, 10
COLUMNS = harness.STATE, harness.CURRENT, harness.TEMPERATURE
TABLE = {key: value for key, value in harness.TABLE.items() if key != "serial"}


def cost(fleet, process, poll):
    poll(WARMING)
    values, seconds = fleet.served(), cpu_seconds(process)
    poll(ROUNDS)
    values, seconds = fleet.served() - values, cpu_seconds(process) - seconds
    return 1e6 * seconds / values, values / (3 * fleet.rows * len(fleet.addresses) * ROUNDS), peak_mb(process)


def wait(rounds):
    time.sleep(rounds * INTERVAL)


def lifetimed(fleet, daemon):
    daemon.configure(fleet.agents(), [TABLE], {"state_interval": f"{INTERVAL}s", "current_interval": f"{INTERVAL}s"}).start()
    return cost(fleet, daemon.process, wait)


def collectd(fleet, daemon):
    (daemon.folder / "types").write_text("row a:GAUGE:U:U, b:GAUGE:U:U, c:GAUGE:U:U\n")
    (daemon.folder / "conf").write_text("\n".join([
        f'BaseDir "{daemon.folder}"', f'TypesDB "{daemon.folder}/types"', "FQDNLookup false", f"Interval {INTERVAL}",
        "LoadPlugin snmp", '<Chain "PostCache">', 'Target "stop"', "</Chain>", "<Plugin snmp>",
        '<Data "row">', 'Type "row"', "Table true", "Values " + " ".join(f'".{column}"' for column in COLUMNS), "</Data>",
        *(f'<Host "{agent["name"]}">\nAddress "{agent["address"]}"\nVersion 2\nCommunity "public"\nCollect "row"\nBulkSize {min(54, 3 * fleet.rows + 3)}\n</Host>'
          for agent in fleet.agents()), "</Plugin>", ""]))
    with started("/usr/sbin/collectd", "-f", "-C", daemon.folder / "conf", stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                 env={"MIBS": "", "SNMP_PERSISTENT_DIR": daemon.folder}) as process:
        return cost(fleet, process, wait)


def snmp_exporter(fleet, daemon):
    port = harness.free_port()
    (daemon.folder / "conf").write_text(json.dumps({"rows": {
        "walk": COLUMNS, "max_repetitions": min(54, fleet.rows + 1),
        "metrics": [{"name": f"value{n}", "oid": column, "type": "gauge", "indexes": [{"labelname": "row", "type": "gauge"}]} for n, column in enumerate(COLUMNS)]}}))

    def listens():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    def scrape(addresses):
        with closing(HTTPConnection("127.0.0.1", port)) as connection:
            for address in addresses:
                connection.request("GET", f"/snmp?module=rows&target={address}")
                connection.getresponse().read()

    with started("prometheus-snmp-exporter", "--config.file", daemon.folder / "conf", "--web.listen-address", f"127.0.0.1:{port}", "--log.level", "error") as process, \
            ThreadPoolExecutor(8) as pool:
        harness.until(listens)
        return cost(fleet, process, lambda rounds: list(pool.map(scrape, [rounds * fleet.addresses[n::8] for n in range(8)])))


def compare(agents, rows):
    with simulated(agents, rows, changes_a_day=216) as fleet:
        costs = {}
        for poller in lifetimed, collectd, snmp_exporter:
            with new_daemon() as daemon:
                costs[poller], done, peak = poller(fleet, daemon)
            yield poller.__name__, f"{costs[poller]:.2f} CPU s a million values ({costs[poller] / costs[lifetimed]:.1f} x), {done:.0%} of polls, {peak} MB"


def v3():
    """Fifty snmpd, each its own engine, stand for all of the agents."""
    user = {"version": 3, "username": "noc", "auth_protocol": "SHA256", "auth_password": "first password", "priv_protocol": "AES", "priv_password": "second password"}
    with ExitStack() as stack:
        servers = [stack.enter_context(closing(harness.Snmpd('createUser noc SHA-256 "first password" AES "second password"', "rouser noc priv"))) for _ in range(50)]
        for agents, interval in (50, 1), (5000, 10):
            with new_daemon() as daemon:
                daemon.configure([{"name": f"a{n}", "address": servers[n % 50].address, "profile": "test"} for n in range(agents)],
                                 poll={"state_interval": f"{interval}s", "current_interval": "1h"}, credentials={"default": user}).start()
                harness.until(lambda: time.sleep(1) or daemon.get("status")["agents_answering"] == agents)
                requests, seconds = daemon.get("status")["poll"]["requests"], cpu_seconds(daemon.process)
                time.sleep(20)
                seconds = cpu_seconds(daemon.process) - seconds
                yield f"{agents} agents, authPriv", f"{1e6 * seconds / (daemon.get('status')['poll']['requests'] - requests):.0f} CPU µs an exchange"


if __name__ == "__main__":
    run_parts({"wide": lambda: compare(5000, 2), "deep": lambda: compare(100, 2000), "v3": v3})
