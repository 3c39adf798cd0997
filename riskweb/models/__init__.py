"""The tables that every app builds on: accounts and links, studies and their history, and jobs."""

from riskweb.models.accounts import Attempt, Link, Receipt, Token, User
from riskweb.models.jobs import Job
from riskweb.models.studies import Change, Membership, Role, Study

__all__ = [
    "Attempt",
    "Change",
    "Job",
    "Link",
    "Membership",
    "Receipt",
    "Role",
    "Study",
    "Token",
    "User",
]
