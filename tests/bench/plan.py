"""Times a plan for 10,000 made-up amplifiers that are all due, and the loop's longest pause meanwhile."""
import random
import sys
import tempfile
import threading
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))
from harness import Daemon  # noqa: E402

for links in 1000, 1:
    with tempfile.TemporaryDirectory() as folder:
        dice, now = random.Random(1), int(time.time())
        depots = [{"name": f"d{n}", "latitude": dice.uniform(47, 55), "longitude": dice.uniform(6, 15)} for n in range(20)]
        daemon = Daemon(Path(folder)).configure(models={"amp": {"design_life": "10y"}}, plan={"depots": depots}).start().as_admin()
        daemon.upload("time,device,model,installed,label_link,label_latitude,label_longitude\n" + "".join(
            f"{now},a{n},amp,{now - 86400 * dice.randint(3290, 3650)},l{n % links},{dice.uniform(47, 55)},{dice.uniform(6, 15)}\n" for n in range(10000)))
        asking, start, pause = threading.Thread(target=daemon.text, args=["/api/v1/plan"]), time.monotonic(), 0
        asking.start()
        while asking.is_alive():
            before = time.monotonic()
            daemon.request("/healthz")
            pause = max(pause, time.monotonic() - before)
        print(f"{links} links: {time.monotonic() - start:.2f} s; longest pause {1000 * pause:.0f} ms; {daemon.get('plan')['due']} due")
        daemon.stop()
