from riskweb.models.accounts import Link, User
from riskweb.models.jobs import Job
from riskweb.models.studies import Change, Membership, Role, Study

__all__ = ["Change", "Job", "Link", "Membership", "Role", "Study", "User"]
