"""The small study a season later: a loss, three repeats of F1, and a date on its fix."""

from reports.folder import read_zip
from reports.storage import take_snapshot
from tests.support.studies import small

MISSIONS = """\
mission,distance,date,outcome,counts_in,vehicle
M1,10,2024-01-01,,,Hull 1
M2,20,2024-02-01,aborted,,Hull 1
M3,40,2024-03-01,recovered,,Hull 2
M4,80,2024-04-01,lost,ice,Hull 1
M5,15,,,,
"""
FAULTS = """\
fault,mission,description,repeats,at
R1,M3,Thruster stalled again,F1,40
F1,M1,Thruster stalled,,2.5
F2,M2,Compass froze,,0
F3,M3,Hull leaked,,
R2,M3,Thruster stalled once more,F1,
R3,M5,Thruster stalled on an unknown day,F1,
"""
# M2, M3 and M4 are its trials. M3 holds two repeats and is one recurrence. M5 has no date.
MITIGATIONS = """\
fault,action,probability,trials,recurrences,since
F1,New bearing,0.8,4,0,2024-02-01
"""


def going_on(**changes):
    tables = {"missions": MISSIONS, "faults": FAULTS, "mitigations": MITIGATIONS}
    return small(**tables | changes)


def exported(cast):
    """The study as its export reads back, which must be just as the database holds it."""
    snapshot = read_zip(cast.facilitator.get("export").content)
    assert snapshot == take_snapshot(cast.study)
    return snapshot


def by_id(entries):
    return {entry.id: entry for entry in entries}
