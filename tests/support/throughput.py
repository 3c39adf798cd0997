"""For `make bench`: prints Autosub3's reports a minute with one worker, and then with two."""

import time
import uuid
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.compose import stack

STUDY = "studies/1/"


def wait_for(host, job):
    while True:
        state = host.api(f"{STUDY}jobs/{job}/")["state"]
        if state == "done":
            return
        assert state != "failed"
        # Seldom, so that the asking takes nothing from the workers.
        time.sleep(0.5)


def per_minute(host, reports):
    start = time.perf_counter()
    jobs = []
    for _ in range(reports):
        report = host.api(f"{STUDY}reports/", {"issue": True, "key": str(uuid.uuid4())})
        jobs.append(report["job"])
    for job in jobs:
        wait_for(host, job)
    return 60 * reports / (time.perf_counter() - start)


with TemporaryDirectory() as folder, stack(Path(folder)) as services:
    services.up()
    visitor = services.first_account()
    for workers in (1, 2):
        if workers == 2:
            services.start("worker", "--hostname", "second")
        # So that each worker has loaded its libraries.
        per_minute(visitor, 2 * workers - 1)
        print(per_minute(visitor, 6))
