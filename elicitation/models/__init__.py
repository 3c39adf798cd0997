from elicitation.models.answers import Answer, Clarification, Quantity, Query, Round
from elicitation.models.calibration import CalibrationAnswer, CalibrationQuestion
from elicitation.models.experts import Expert, GroupMember
from elicitation.models.fault_log import Environment, Fault, Mission, Upload
from elicitation.models.workshops import AgendaItem, Attendance, Note, Vote, Workshop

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
    "Mission",
    "Note",
    "Quantity",
    "Query",
    "Round",
    "Upload",
    "Vote",
    "Workshop",
]
