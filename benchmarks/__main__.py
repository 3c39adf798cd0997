"""Runs every subject, or those named. Exits with 1 if a target is missed."""

import os
import platform
import sys
from importlib import import_module

SUBJECTS = ("methods", "verdicts", "serving", "growth", "pages", "workers")

print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
missed = False
for subject in sys.argv[1:] or SUBJECTS:
    module = import_module(f"benchmarks.{subject}")
    for result in module.run():
        outcome = "met" if result.met else "MISSED"
        print(f"{result.name:<56}{result.measured:<44}{result.target:<16}{outcome}", flush=True)
        if not result.met:
            missed = True
sys.exit(missed)
