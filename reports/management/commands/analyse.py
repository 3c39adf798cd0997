import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any, NoReturn

from django.core.management.base import BaseCommand

from elicitation.workshops.record import record_pdf
from reports.analysis import analyse
from reports.analysis.study_warnings import DEPLOYMENT
from reports.annex import annex
from reports.folder import read_study
from reports.pdf import report_pdf
from reports.presentation.assessment import Assessment
from reports.presentation.deployment import Deployment
from reports.presentation.remedies import offered
from reports.presentation.scenarios import Outlook
from reports.presentation.trees import trees_of
from reports.presentation.verdicts import verdicts_of
from riskweb.pdf import PAPERS
from riskweb.problems import InputError
from riskweb.tables.hints import Hints
from riskweb.wording import counted

_FLAGS = {"encoding": "--encoding", "decimal": "--decimal", "dates": "--dates"}


class Command(BaseCommand):
    help = "Analyse a study's folder or zip: write the result tables, report.pdf and annex.xlsx, and print the verdicts."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study", type=Path, help="a study's folder or zip")
        parser.add_argument(
            "--out", type=Path, required=True, metavar="DIR", help="where the results go"
        )
        parser.add_argument("--no-pdf", action="store_true", help="write only the tables")
        parser.add_argument(
            "--full", action="store_true", help="print the long tables in the report too"
        )
        parser.add_argument("--paper", choices=PAPERS, default="a4")
        parser.add_argument(
            "--encoding", default="", help="of files that are not Unicode, such as cp1250"
        )
        parser.add_argument(
            "--decimal",
            choices=[".", ","],
            default="",
            help="the decimal mark; settles 1,250 and 1.250",
        )
        parser.add_argument(
            "--dates", choices=["dmy", "mdy"], default="", help="settles 01/02/2024"
        )

    def handle(
        self, *args: Any, study: Path, out: Path, no_pdf: bool, paper: str, **options: Any
    ) -> None:
        if out.resolve() == study.resolve():
            self._refuse(
                "The results would overwrite the study's own mitigations. Name another folder with --out."
            )
        try:
            snapshot = read_study(study, Hints(**{name: options[name] for name in _FLAGS}))
        except InputError as error:
            flags = sorted(
                {_FLAGS[problem.doubt] for problem in error.problems if problem.doubt in _FLAGS}
            )
            advice = (
                f" To settle what is ambiguous without editing the files, use {', '.join(flags)}."
                if flags
                else ""
            )
            self._refuse(
                f"{error}\n{counted(len(error.problems), 'problem')}. Nothing was written.{advice}"
            )
        if (out / "study.toml").exists():
            self._refuse(
                f"{out} holds a study, whose files the results would overwrite. Name another folder with --out."
            )
        for notice in snapshot.notices:
            self.stderr.write(f"Notice: {notice}", style_func=str)
        results = analyse(snapshot)
        try:
            results.write(out)
            # An older report must not be left beside newer tables.
            for old in [out / "report.pdf", out / "annex.xlsx", *out.glob("workshop-[0-9]*.pdf")]:
                old.unlink(missing_ok=True)
            self._summarise(Assessment(snapshot, results), out)
            if not no_pdf:
                (out / "report.pdf").write_bytes(
                    report_pdf(snapshot, results, paper, full=options.get("full", False))
                )
                (out / "annex.xlsx").write_bytes(annex(snapshot, results))
                for number, workshop in enumerate(snapshot.workshops, 1):
                    record = record_pdf(
                        snapshot.without_identities(), workshop, snapshot.title, paper
                    )
                    (out / f"workshop-{number}.pdf").write_bytes(record)
        except OSError as error:
            self._refuse(
                f"Cannot write to {out} ({error.strerror}). Name another folder with --out."
            )
        except InputError as error:
            self.stderr.write(f"The tables are written, but not the report. {error}")
            sys.exit(1)

    def _summarise(self, assessment: Assessment, out: Path) -> None:
        lines = [assessment.snapshot.title]
        for verdict in verdicts_of(assessment):
            lines += ["", f"{verdict.campaign.name}: {verdict.answer}"]
            said = [
                verdict.statement,
                verdict.reservation,
                verdict.next_step,
                verdict.certainty,
                verdict.spread,
            ]
            said += [remedy.sentence for remedy in offered(verdict)]
            lines += [f"  {line}" for line in said if line]
            lines += [f"  Warning: {warning}" for warning in verdict.warnings]
        others = [
            f"{each.scenario.name}: {each.statement}" for each in Outlook(assessment).with_figures
        ]
        others += [f"Fault tree {each.code}: {each.statement}" for each in trees_of(assessment)]
        if deployment := Deployment(assessment):
            others.append(f"{deployment.headline}. {deployment.certainty}".strip())
            others += [f"  {row[0]}: {row[2]} at the first try" for row in deployment.paths.rows]
        others += [
            f"  Warning: {row['message']}"
            for row in assessment.results.rows("warnings", level=DEPLOYMENT)
        ]
        lines += ["", *others] if others else []
        if not assessment.snapshot.campaigns:
            lines.append("The study has no campaign, so there is no verdict on one.")
        lines += [
            row["message"] for row in assessment.results.rows("warnings", subject="Not analysed")
        ]
        warnings = counted(len(assessment.results.rows("warnings")), "warning")
        self.stdout.write(
            "\n".join([*lines, "", f"The results are in {out}, with {warnings} in warnings.csv."])
        )

    def _refuse(self, message: str) -> NoReturn:
        self.stderr.write(message)
        sys.exit(2)
