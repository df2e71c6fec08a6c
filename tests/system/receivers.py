"""What a NOC receives alarms with: the real programs, and a webhook that can be made to fail."""
import contextlib
import http.server
import json
import os
import signal
import socket
import subprocess
import threading
import urllib.parse
from pathlib import Path

from harness import ROOT, Server, direct, until


def base_mibs():
    """Debian has the modules that define SMIv2 in this package alone."""
    return next(Path("/usr/lib/erlang/lib").glob("snmp-*/mibs"))


class Snmptrapd(Server):
    """Knows our MIB, and no other."""

    def __init__(self, *lines):
        super().__init__()
        (self.folder / "trapd.conf").write_text("\n".join(["authCommunity log public", *lines, ""]))
        self.start()

    def start(self):
        before = self.output().count("NET-SNMP version")
        self.spawn(["snmptrapd", "-f", "-C", "-c", self.folder / "trapd.conf", "-Lo", "-M", ROOT / "mibs", "-m", "LIFETIMED-MIB",
                    "-OsQU", "-F", "NOTIFICATION\t%v\n", f"udp:{self.address}"], lambda: self.output().count("NET-SNMP version") > before)

    def received(self, *names):
        lines = [line.split("\t")[1:] for line in self.output().splitlines() if line.startswith("NOTIFICATION")]
        traps = [{"name": pairs[1].split(" = ")[1], **dict(pair.replace(".0 =", " =", 1).split(" = ", 1) for pair in pairs[2:])} for pairs in lines]
        return [trap for trap in traps if trap["name"] in names]


class Rsyslog(Server):
    """Writes each message as it has parsed it."""

    def __init__(self):
        super().__init__()
        (self.folder / "messages").touch()
        (self.folder / "rsyslog.conf").write_text(f"""
            module(load="imudp") module(load="imtcp") module(load="mmpstrucdata")
            input(type="imudp" address="127.0.0.1" port="{self.port}")
            input(type="imtcp" address="127.0.0.1" port="{self.port}")
            template(name="parsed" type="string" string="%jsonmesg%\\n")
            action(type="mmpstrucdata" sd_name.lowercase="off")
            action(type="omfile" file="{self.folder}/messages" template="parsed")""")
        self.spawn(["rsyslogd", "-n", "-iNONE", "-f", self.folder / "rsyslog.conf"], self.is_listening)

    def is_listening(self):
        """It opens every port before it accepts on one."""
        with socket.socket() as probe:
            probe.settimeout(1)
            with contextlib.suppress(OSError):
                probe.connect(("127.0.0.1", self.port))
                probe.shutdown(socket.SHUT_WR)
                return probe.recv(1) == b""

    def received(self, module):
        messages = [json.loads(line) for line in (self.folder / "messages").read_text().split("\n")[:-1]]
        return [message for message in messages if message["inputname"] == module]


class WebServer(Server):
    def get(self, path, **query):
        try:
            with direct.open(f"http://{self.address}/{path}?{urllib.parse.urlencode(query)}") as reply:
                return reply.read()
        except OSError:
            return None


class Alertmanager(WebServer):
    """Passes what it gets on to a webhook, at once."""

    def __init__(self, hook):
        super().__init__()
        (self.folder / "config").write_text(json.dumps({
            "route": {"receiver": "hook", "group_by": ["..."], "group_wait": "0s", "group_interval": "1s"},
            "receivers": [{"name": "hook", "webhook_configs": [{"url": hook.url}]}]}))
        self.start()

    def start(self):
        self.spawn(["prometheus-alertmanager", f"--config.file={self.folder}/config", f"--storage.path={self.folder}/data",
                    f"--web.listen-address={self.address}", "--cluster.listen-address="], lambda: self.get("-/ready"))

    def firing(self):
        return json.loads(self.get("api/v2/alerts"))


class Prometheus(WebServer):
    def __init__(self, *daemons):
        super().__init__()
        (self.folder / "config").write_text(json.dumps({
            "global": {"scrape_interval": "1s", "evaluation_interval": "1s"}, "rule_files": [str(ROOT / "etc/prometheus-rules.yaml")],
            "scrape_configs": [{"job_name": "lifetimed", "static_configs": [{"targets": [daemon.url[7:] for daemon in daemons]}]}]}))
        self.spawn(["prometheus", f"--config.file={self.folder}/config", f"--storage.tsdb.path={self.folder}/data",
                    f"--web.listen-address={self.address}"], lambda: self.get("-/ready"))

    def query(self, expression):
        return [(row["metric"], float(row["value"][1])) for row in json.loads(self.get("api/v1/query", query=expression))["data"]["result"]]


class Webhook:
    """Answers with `status`, and keeps what it has accepted."""

    def __init__(self, status=200):
        self.status, self.requests, self.refused = status, [], 0
        hook = self

        class Handler(http.server.BaseHTTPRequestHandler):
            def do_POST(self):
                body, status = self.rfile.read(int(self.headers["Content-Length"])), hook.status
                if status == 200:
                    hook.requests.append((self.headers, body))
                hook.refused += status != 200
                self.send_response(status)
                self.end_headers()

            def log_message(self, *arguments):
                pass

        self.server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server.server_port}/hook"
        threading.Thread(target=self.server.serve_forever, args=[0.05], daemon=True).start()

    def setting(self, **more):
        return {"type": "webhook", "url": self.url, **more}

    def bodies(self):
        return [json.loads(body) for _, body in self.requests]

    def news(self, count=0):
        """Waits for so many, and gives the gist of all."""
        until(lambda: len(self.requests) >= count)
        return [(body["resource"], body["event"], body["severity"]) for body in self.bodies()]

    def close(self):
        self.server.shutdown()
        self.server.server_close()


class Postgres(Server):
    def __init__(self):
        super().__init__()
        self.programs = max(Path("/usr/lib/postgresql").glob("*/bin"))
        self.wrapper = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"] if os.geteuid() == 0 else []
        self.url = f"postgresql://noc@{self.address}/postgres"
        subprocess.run([*self.wrapper, self.programs / "initdb", "-N", "-U", "noc", "-A", "trust", "-E", "UTF8", "--locale=C", self.folder / "data"],
                       cwd="/", check=True, capture_output=True)
        self.start()

    def start(self):
        self.spawn([*self.wrapper, self.programs / "postgres", "-D", self.folder / "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", "", "-F"],
                   lambda: self.psql("SELECT").returncode == 0)

    def stop(self):
        """As a crash does: open transactions are lost, and the next start recovers from the log."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()

    def psql(self, sql):
        return self.tool(self.programs / "psql", "-XAtq", "-c", "SET search_path = lifetimed", "-c", sql, self.url)

    def query(self, sql):
        result = self.psql(f"SELECT coalesce(json_agg(q), '[]') FROM ({sql}) q")
        assert result.returncode == 0, result.stderr
        return [tuple(row.values()) for row in json.loads(result.stdout)]
