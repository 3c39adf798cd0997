from elicitation.models.answers import Answer, CalibrationAnswer, Clarification, Quantity, Query, Round
from elicitation.models.experts import Expert, GroupMember
from elicitation.models.fault_log import Environment, Fault, Mission, Upload

__all__ = [
    "Answer",
    "CalibrationAnswer",
    "Clarification",
    "Environment",
    "Expert",
    "Fault",
    "GroupMember",
    "Mission",
    "Quantity",
    "Query",
    "Round",
    "Upload",
]
