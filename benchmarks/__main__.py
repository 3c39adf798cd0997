"""Runs every subject, or those named. Exits with 1 if a target is missed."""

import os
import platform
import sys
from importlib import import_module

SUBJECTS = ("methods", "verdicts", "serving", "growth", "pages", "workers")

print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
missed = False
for subject in sys.argv[1:] or SUBJECTS:
    for name, measured, target, met in import_module(f"benchmarks.{subject}").run():
        print(f"{name:<56}{measured:<44}{target:<16}{'met' if met else 'MISSED'}", flush=True)
        missed |= not met
sys.exit(missed)
