#!/usr/bin/env python3
"""Times an import, and counts the alarms of lasers that do not age. All data is simulated.

    import.py rows N    imports N rows for 1,000 devices
    import.py quiet     imports three years of 1,000 steady lasers, a quarter at a time
"""
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))
from harness import Daemon  # noqa: E402
from test_forecast import MODELS, history, in_the_field  # noqa: E402


def rows(daemon, count):
    path, start = daemon.folder / "history.csv", int(time.time()) - 1000 * 86400
    with open(path, "w") as file:
        file.write("time,device,current,temperature\n")
        for n in range(count):
            file.write(f"{start + n * 86400000 // count},d{n % 1000},{550 + 60 * n / count + n % 7 / 3:.1f},{30 + n % 11}\n")
    began = time.monotonic()
    daemon.ctl("import", path).check_returncode()
    peak = Path(f"/proc/{daemon.process.pid}/status").read_text().split("VmHWM:")[1].split()[0]
    print(f"{count} rows: {time.monotonic() - began:.1f} s, peak {int(peak) // 1024} MB")


def quiet(folder):
    lasers = {f"d{n}": in_the_field(n, 3 * 365, lambda years: 0) for n in range(1000)}
    for model in "amp", "bare":
        (folder / model).mkdir()
        daemon = Daemon(folder / model).configure(models=MODELS).start().as_admin()
        lines = history(lasers, model).split("\n")
        edges = [0, 15, 30, 60] + list(range(91, 3 * 365 + 91, 91))
        for first, last in zip(edges, edges[1:]):
            daemon.upload("\n".join([lines[0]] + [line for n, line in enumerate(lines[1:]) if first <= n % (3 * 365) < last]))
        print(f"model {model}: {daemon.get('alarms', all='true')['total']} alarms")
        daemon.stop()


with tempfile.TemporaryDirectory() as name:
    if sys.argv[1] == "quiet":
        quiet(Path(name))
    else:
        running = Daemon(Path(name)).configure().start().as_admin()
        try:
            rows(running, int(sys.argv[2]))
        finally:
            running.stop()
