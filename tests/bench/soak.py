"""Polls made-up agents for so many minutes, with churn, reloads, imports, exports and packet loss,
and fails unless memory and descriptors stay flat. Usage: soak.py MINUTES"""
import random
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))
from agent import Agent  # noqa: E402
from harness import OFF, ON, SLEEP, Daemon, row, rows  # noqa: E402
from receivers import Webhook  # noqa: E402

dice, hook, samples = random.Random(1), Webhook(), []
agents = {f"a{n}": Agent({name: item for index in range(1, 21) for name, item in row(index, serial=f"S{n}-{index}").items()}) for n in range(6)}
for agent in agents.values():
    agent.meddle = lambda request, bindings: None if dice.random() < 0.05 else bindings

with tempfile.TemporaryDirectory() as folder:
    daemon, began = Daemon(Path(folder)), time.monotonic()
    settings = {"poll": {"timeout": "0.2s", "retries": 1}, "notify": [hook.setting()]}
    daemon.configure(agents, **settings).start().as_admin()
    for turn in range(1, 10 ** 9):
        n, index = dice.randrange(6), dice.randint(1, 20)
        serial = f"S{n}-{index}" if dice.random() < 0.9 else f"T{turn}"
        agents[f"a{n}"].set(row(index, dice.choice([ON, ON, SLEEP, OFF]), dice.choice([35000, 35000, 45000]), serial) if dice.random() < 0.95 else dict.fromkeys(rows([index])))
        if turn % 50 == 0:
            hook.status = dice.choice([200, 200, 500])
            daemon.configure(dict(dice.sample(sorted(agents.items()), 5)), **settings).reload()
            daemon.read({"imported": dice.choice([35, 45])})
            for path in "/metrics", "/api/v1/export?what=daily", "/api/v1/plan", "/api/v1/devices":
                daemon.text(path)
        if turn % 1500 == 0:
            process = Path(f"/proc/{daemon.process.pid}")
            samples.append((int((process / "status").read_text().split("VmRSS:")[1].split()[0]) / 1024, len(list((process / "fd").iterdir()))))
            print(f"{(time.monotonic() - began) / 60:4.1f} min: {samples[-1][0]:.1f} MB, {samples[-1][1]} descriptors", flush=True)
            if time.monotonic() - began > 60 * float(sys.argv[1]):
                break
        time.sleep(0.02)
    daemon.stop()
    assert daemon.verify() == [], daemon.verify()

# SQLite's page caches fill as the database grows, which takes the first half of a run of 20 minutes. After that, only the
# records of the replacements should add memory.
settled = samples[len(samples) // 2]
assert samples[-1][0] < 1.15 * settled[0] and samples[-1][1] <= settled[1] + 4, f"(MB, descriptors) grew from {settled} to {samples[-1]}"
