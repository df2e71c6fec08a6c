"""Large simulated fleets, polled as they would be in the field.

    scale.py [100k] [300k] [million] [crowd] [growth] [year]
"""
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from rig import cpu_seconds, harness, new_daemon, peak_mb, run_parts, simulated
from receivers import Postgres  # which rig has put on the path

DAY, ROWS = 86400, 2000
FIELD = {"state_interval": "60s", "current_interval": "1h", "timeout": "2s", "max_request_rate": 20}
QUERIES = {"one device": "devices/olt-00007:1234", "the hundred worst by AF": "devices?sort=-af", "the hundred with the least life": "devices?sort=remaining_life_hours",
           "the hundred most urgent": "devices?sort=health", "the status": "status",
           "a fleet summary": "fleet", "a search": "devices?q=SIM0000704D1", "one device's history": "devices/olt-00007:1234/history"}
harness.PATIENCE = 3600


def seconds_for(work):
    start = time.monotonic()
    work()
    return time.monotonic() - start


def await_status(daemon, condition):
    harness.until(lambda: time.sleep(1) or condition(daemon.get("status")))


def load(daemon, seconds):
    before = cpu_seconds(daemon.process)
    time.sleep(seconds)
    return f"{100 * (cpu_seconds(daemon.process) - before) / seconds:.1f}% of a core"


def lateness(daemon, work):
    """By the daemon's own account, which goes back a minute or two; and the longest wait for /healthz meanwhile."""
    start, pause = time.monotonic(), 0
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(work)
        lag, asked = 0, start
        while not running.done():
            pause = max(pause, seconds_for(daemon.answers))
            if time.monotonic() > asked + 50:
                lag, asked = max(lag, daemon.get("status")["poll"]["lag_hours"]), time.monotonic()
            time.sleep(0.05)
        running.result()
    return f"{3600 * max(lag, daemon.get('status')['poll']['lag_hours']):.2f} s late, longest pause {pause:.2f} s, in {time.monotonic() - start:.0f} s"


def queries(daemon):
    for name, path in {**{name: f"/api/v1/{path}" for name, path in QUERIES.items()}, "metrics": "/metrics"}.items():
        yield f"{name}, the worst of five", f"{1000 * max(seconds_for(lambda: daemon.text(path)) for _ in range(5)):.0f} ms"


def export(daemon):
    daemon.ctl("export", "states", "--output", daemon.folder / "states.csv").check_returncode()
    (daemon.folder / "states.csv").unlink()


def fleet_of(devices):
    history = "time,device,current\n" + "".join(f"{1600000000 + 3600 * n},old-{unit},{600 + n / 100}\n" for unit in range(1000) for n in range(1000))
    with simulated(devices // ROWS, ROWS, changes_a_day=4) as fleet, new_daemon() as daemon:
        knobs = daemon.rig()
        knobs.seconds = -DAY
        daemon.configure(fleet.agents(), poll=FIELD).start().as_admin()
        yield "first survey", f"{seconds_for(lambda: await_status(daemon, lambda status: status['devices'] == devices)):.0f} s, {peak_mb(daemon.process)} MB"
        yield "stop", f"{seconds_for(daemon.stop):.1f} s"
        yield "from restart to serving", f"{seconds_for(daemon.start):.1f} s"
        time.sleep(100)
        yield "settled", load(daemon, 120)
        yield from queries(daemon)
        yield "peak memory so far", f"{peak_mb(daemon.process)} MB"
        daemon.stop()
        knobs.seconds = 0
        daemon.start()
        yield "a restart on the next day, with its seals and forecasts", lateness(daemon, lambda: time.sleep(100))
        yield "a full export", lateness(daemon, lambda: export(daemon))
        yield "an import of a million rows", lateness(daemon, lambda: daemon.upload(history))
        yield "peak memory", f"{peak_mb(daemon.process)} MB"


def crowd():
    with simulated(20000, 10, changes_a_day=4, dead=0.1, delay_ms=50, loss=0.01) as fleet, new_daemon() as daemon:
        daemon.configure(fleet.agents(), poll=FIELD)
        yield "start", f"{seconds_for(daemon.start):.1f} s"
        await_status(daemon, lambda status: status["agents_unreachable"] >= 2000)
        yield "settled", load(daemon, 120)
        status = daemon.get("status")
        yield "agents answering, unreachable; alarms", f"{status['agents_answering']}, {status['agents_unreachable']}; {status['alarms']}"
        yield "lateness, overruns, peak memory", f"{3600 * status['poll']['lag_hours']:.2f} s, {status['poll']['overruns']}, {peak_mb(daemon.process)} MB"


def sizes(daemon):
    with closing(sqlite3.connect(daemon.folder / "lifetimed.db")) as db:
        return db.execute("SELECT page_count * page_size, (SELECT count(*) FROM transitions) FROM pragma_page_count, pragma_page_size").fetchone()


def forwarding(daemon):
    with closing(Postgres()) as postgres:
        daemon.configure(postgres={"url": postgres.url}).start()
        seconds = seconds_for(lambda: await_status(daemon, lambda status: status["postgres"]["caught_up"]))
        (rows, size), = postgres.query("SELECT (SELECT count(*) FROM transitions) + (SELECT count(*) FROM readings) AS n, "
                                       "(SELECT sum(pg_total_relation_size(oid)) FROM pg_class WHERE relkind = 'r' AND relispartition) AS size")
        yield "all of that to PostgreSQL", f"{rows} rows, {rows / seconds:.0f} a second, {size / rows:.0f} bytes each, peak {peak_mb(daemon.process)} MB"
        for when in "at once", "once analysed":
            for view in "worst_by_af LIMIT 100", "fleet":
                yield f"SELECT * FROM {view}, {when}", f"{seconds_for(lambda: postgres.query(f'SELECT * FROM {view}')):.2f} s"
            postgres.psql("ANALYZE figures").check_returncode()


def growth():
    """Each day is a run of a few seconds, in which each ONU changes state about four times."""
    with simulated(50, ROWS, changes_a_day=DAY / 2) as fleet, new_daemon() as daemon:
        knobs, marks = daemon.rig(), []
        daemon.configure(fleet.agents(), poll={"state_interval": "2s", "current_interval": "2s"})
        for day in range(-9, 0):
            knobs.seconds = day * DAY
            daemon.start()
            await_status(daemon, lambda status: status["poll"]["polls"] >= 4.5 * 50)
            daemon.stop()
            marks.append(sizes(daemon))
        size, changes = ((last - first) / (7 * 50 * ROWS) for first, last in zip(marks[1], marks[-1]))
        yield "for each device and day, over a week", f"{size:.0f} bytes, with {changes:.1f} changes"
        yield from forwarding(daemon)


def add_a_year(path, today):
    """Written straight into the tables, as 365 days of polling would have. Each ONU sleeps twice a day for six hours."""
    with closing(sqlite3.connect(path)) as db:
        db.executescript("""
            PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
            CREATE TEMP TABLE n AS WITH RECURSIVE n (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM n WHERE n < 27) SELECT n FROM n;
            CREATE TEMP TABLE kept AS SELECT * FROM transitions; DELETE FROM transitions; DELETE FROM daily_readings;""")
        first = (today - 365) // 7
        for week in range(first, today // 7):
            db.execute("INSERT INTO transitions (week, unit, at, state, lot) SELECT ?, id, n * 21600000 + id * 7919 % 21600000, 1 + n % 2, ? FROM units CROSS JOIN n", (week, 7 * (week - first) + 2))
        for day in range(7 * first, today):
            db.execute("INSERT INTO daily_readings (day, unit, laser, readings, current_sum, least, most, hour_sum, temperatures, temperature_sum, powers, power_sum) "
                       "SELECT ?1, id, '1', 12, 12 * (10.6 + (?1 - ?2) / 900.0 + random() % 100 / 5000.0), 10.5, 11.5, 140.5, 12, 500.5, 0, 0 FROM units", (day, 7 * first))
        db.executescript(f"""
            INSERT INTO transitions (week, unit, at, state, lot) SELECT week, unit, at, state, lot FROM kept;
            UPDATE units SET first_seen = {first * 7 * DAY * 1000}, on_time = on_time + 182 * 86400000, sleep_time = sleep_time + 182 * 86400000, cycles = cycles + 728;
            UPDATE placements SET start = {first * 7 * DAY * 1000};""")


def year(devices=50000):
    with simulated(devices // ROWS, ROWS, changes_a_day=4) as fleet, new_daemon() as daemon:
        daemon.configure(fleet.agents(), poll=FIELD).start().as_admin()
        await_status(daemon, lambda status: status["devices"] == devices)
        daemon.stop()
        add_a_year(daemon.folder / "lifetimed.db", int(time.time()) // DAY)
        yield f"{devices} ONUs", "{:.1f} GB, {:.0f} million transitions".format(*(figure / scale for figure, scale in zip(sizes(daemon), (1e9, 1e6))))
        yield "from restart to serving", f"{seconds_for(daemon.start):.1f} s"
        forecasts = "SELECT count(forecast_hour) FROM units"
        before = cpu_seconds(daemon.process)
        yield "all of the forecasts", lateness(daemon, lambda: harness.until(lambda: time.sleep(5) or daemon.sql(forecasts) == [(devices,)]))
        yield "the CPU for those, and for the recent figures", f"{1000 * (cpu_seconds(daemon.process) - before) / devices:.1f} ms a device"
        yield "settled", load(daemon, 60)
        yield from queries(daemon)
        yield "a replacement, until it is on the disk", f"{1000 * max(seconds_for(lambda: daemon.post(f'devices/olt-00003:{n}/replace')) for n in range(1, 6)):.0f} ms"
        yield "peak memory", f"{peak_mb(daemon.process)} MB"


if __name__ == "__main__":
    run_parts({"100k": lambda: fleet_of(100000), "300k": lambda: fleet_of(300000), "million": lambda: fleet_of(1000000), "crowd": crowd, "growth": growth, "year": year})
