"""What an issued report holds that the rule in `elicitation.privacy` keeps from owners.

Only one from an earlier Riskweb holds any. It is signed by its hash and cannot be cut down, so the
files that would show too much go to facilitators alone.
"""

from collections.abc import Collection

from elicitation.loading import load_private_rounds
from reports.issuing.job import assessment_of
from reports.models import Report
from riskweb.models import Role

FOLDER = "zip"
ANNEX = "xlsx"
# The table that gives each expert's quartile answer. The annex holds it too.
FITS = "fits"
REFUSAL = (
    "This holds what is private to experts, so only a facilitator can download it. "
    "Ask for a new report, which leaves that out."
)


def private_parts(report: Report) -> set[str]:
    """Which of `FOLDER`, `ANNEX` and `FITS` show more than an owner may see. It must be ready."""
    if report.code_fingerprint:
        return set()
    frozen = assessment_of(report).snapshot
    # As they are now, since an answer that has been revealed since is private no longer.
    private_rounds = load_private_rounds(report.study)
    if any(answer.is_in(private_rounds) for answer in frozen.answers):
        return {FOLDER, ANNEX, FITS}
    discreet = frozen.without_identities()
    if frozen.queries != discreet.queries or frozen.kept != discreet.kept:
        return {FOLDER}
    return set()


def withheld_parts(report: Report, roles: Collection[str]) -> set[str]:
    """Those that someone with these roles does not get."""
    if Role.FACILITATOR in roles:
        return set()
    return private_parts(report)
