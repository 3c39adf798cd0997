"""An elicitation's rows in the database: the log, the panel, answers, calibration and workshops.

Most have a value of the same name in `elicitation.inputs`, which says what the fields mean. A
value's `id` is its row's `code`. `elicitation.loading` and `elicitation.storing` go between them.
"""

from elicitation.models.answers import Answer, Clarification, Pass, Quantity, Query, Round
from elicitation.models.calibration import CalibrationAnswer, CalibrationQuestion
from elicitation.models.experts import Expert, GroupMember
from elicitation.models.fault_log import Environment, Fault, Import, Mission, Omission, Upload
from elicitation.models.workshops import AgendaItem, Attendance, Note, Proposal, Vote, Workshop

__all__ = [
    "AgendaItem",
    "Answer",
    "Attendance",
    "CalibrationAnswer",
    "CalibrationQuestion",
    "Clarification",
    "Environment",
    "Expert",
    "Fault",
    "GroupMember",
    "Import",
    "Mission",
    "Note",
    "Omission",
    "Pass",
    "Proposal",
    "Quantity",
    "Query",
    "Round",
    "Upload",
    "Vote",
    "Workshop",
]
