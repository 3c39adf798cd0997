"""Each kind of PDF, checked by veraPDF. It runs only when it is named; see docs/limits.md."""

import subprocess

from elicitation.workshops.record import record_pdf
from reports.analysis import analyse
from reports.pdf import report_pdf
from tests.support.published import example, results
from tests.support.scripts import in_several_scripts
from tests.support.studies import EXAMPLES, write_files


def test_every_kind_of_pdf_is_pdf_a_2b(cast, tmp_path):
    pdfs = {}
    for folder in EXAMPLES.iterdir():
        pdfs[f"{folder.name}.pdf"] = report_pdf(example(folder.name), results(folder.name))
    practice = example("practice").without_identities()
    pdfs["full.pdf"] = report_pdf(practice, results("practice"), "letter", full=True)
    pdfs["record.pdf"] = record_pdf(practice, practice.workshops[0], practice.title)
    foreign = in_several_scripts()
    pdfs["scripts.pdf"] = report_pdf(foreign, analyse(foreign))
    report = cast.issue_report()
    pdfs["issued.pdf"] = cast.owner.get("report_pdf", report.pk).content
    cast.owner.post("decide", report.pk, accepted="reject", comment="Too risky.")
    pdfs["decision.pdf"] = cast.owner.get("decision_pdf", report.decisions.get().pk).content
    write_files(pdfs, tmp_path)

    command = ["verapdf", "--flavour", "2b", "--format", "text", "--verbose", *pdfs]
    checked = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    verdicts = [line.split()[0] for line in checked.stdout.splitlines()]
    assert verdicts == ["PASS"] * len(pdfs), checked.stdout + checked.stderr
