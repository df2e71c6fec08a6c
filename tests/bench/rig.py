"""What the benchmarks share: a simulated fleet on loopback, and the cost of a process."""
import ipaddress
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "system"))
import harness  # noqa: E402


class Fleet:
    def __init__(self, process, port, agents, rows):
        self.process, self.rows = process, rows
        self.addresses = [f"{ipaddress.ip_address('127.78.0.1') + n}:{port}" for n in range(agents)]

    def served(self):
        os.write(self.process.stdin.fileno(), b"\n")
        return int(self.process.stdout.readline())

    def agents(self):
        return [{"name": f"olt-{n:05}", "address": address, "profile": "test"} for n, address in enumerate(self.addresses)]


@contextmanager
def started(*command, **options):
    with subprocess.Popen([str(word) for word in command], **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def simulated(agents, rows, changes_a_day, dead=0, delay_ms=0, loss=0):
    port = harness.free_port()
    with started(harness.BUILD / "responder", port, rows, changes_a_day, dead, delay_ms, loss, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        fleet = Fleet(process, port, agents, rows)
        fleet.served()
        yield fleet


@contextmanager
def new_daemon():
    with tempfile.TemporaryDirectory(prefix="lifetimed-bench-") as folder:
        daemon = harness.Daemon(Path(folder))
        try:
            yield daemon
        finally:
            if daemon.process:
                daemon.kill()


def cpu_seconds(process):
    """In all of its threads, past and present: the clock that clock_getcpuclockid(3) gives."""
    return time.clock_gettime(-8 * process.pid - 6)


def peak_mb(process):
    return next(int(line.split()[1]) // 1024 for line in open(f"/proc/{process.pid}/status") if line.startswith("VmHWM"))


def run_parts(parts):
    for name in [name for name in parts if name in sys.argv[1:] or not sys.argv[1:]]:
        print(f"== {name}", flush=True)
        for what, figure in parts[name]():
            print(f"{what:<58} {figure}", flush=True)
