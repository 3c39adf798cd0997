import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any, NoReturn

from django.core.management.base import BaseCommand

from elicitation.workshops.record import printed_record
from reports.analysis import Results, analyse
from reports.analysis.study_warnings import DEPLOYMENT
from reports.annex import annex
from reports.folder import read_study
from reports.pdf import printed_report
from reports.presentation.assessment import Assessment
from reports.presentation.deployment import Deployment
from reports.presentation.remedies import offered
from reports.presentation.scenarios import Outlook
from reports.presentation.trees import trees_of
from reports.presentation.verdicts import Verdict, verdicts_of
from reports.snapshot import Snapshot
from riskweb.letters import missing_letters_warning
from riskweb.pdf import PAPERS, Printed
from riskweb.problems import InputError
from riskweb.tables.hints import Hints
from riskweb.wording import counted

# The flag that settles each kind of doubt.
_FLAGS = {
    "encoding": "--encoding",
    "decimal": "--decimal",
    "dates": "--dates",
    "hidden": "--hidden",
    "struck": "--struck",
}


class Command(BaseCommand):
    help = (
        "Analyse a study's folder or zip: write the result tables, report.pdf and annex.xlsx, "
        "and print the verdicts."
    )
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
        parser.add_argument(
            "--hidden",
            choices=["read", "skip"],
            default="",
            help="what to do with a workbook's hidden rows and columns",
        )
        parser.add_argument(
            "--struck",
            choices=["read", "skip"],
            default="",
            help="what to do with rows that are struck through",
        )

    def handle(
        self, *args: Any, study: Path, out: Path, no_pdf: bool, paper: str, **options: Any
    ) -> None:
        if out.resolve() == study.resolve():
            self._refuse(
                "The results would overwrite the study's own mitigations. "
                "Name another folder with --out."
            )
        hints = Hints(
            encoding=options["encoding"],
            decimal=options["decimal"],
            dates=options["dates"],
            hidden=options.get("hidden", ""),
            struck=options.get("struck", ""),
        )
        snapshot = self._read(study, hints)
        if (out / "study.toml").exists():
            self._refuse(
                f"{out} holds a study, whose files the results would overwrite. "
                "Name another folder with --out."
            )
        for notice in snapshot.notices:
            self.stderr.write(f"Notice: {notice}", style_func=str)

        results = analyse(snapshot)
        try:
            # An older report must not be left beside newer tables.
            _delete_documents(out)
            results.write(out)
            self.stdout.write(_summary(Assessment(snapshot.without_unrevealed(), results), out))
            if not no_pdf:
                self._write_documents(
                    snapshot, results, out, paper, full=options.get("full", False)
                )
        except OSError as error:
            self._refuse(
                f"Cannot write to {error.filename or out} ({error.strerror}). "
                "Close it if it is open in another program, or name another folder with --out."
            )
        except InputError as error:
            self.stderr.write(f"The tables are written, but not the report. {error}")
            sys.exit(1)

    def _read(self, study: Path, hints: Hints) -> Snapshot:
        try:
            return read_study(study, hints)
        except InputError as error:
            message = f"{error}\n{counted(len(error.problems), 'problem')}. Nothing was written."
            doubts = {problem.doubt for problem in error.problems}
            flags = [flag for doubt, flag in _FLAGS.items() if doubt in doubts]
            if flags:
                message += (
                    " To settle what is ambiguous without editing the files, "
                    f"use {', '.join(sorted(flags))}."
                )
            self._refuse(message)

    def _write_documents(
        self, snapshot: Snapshot, results: Results, out: Path, paper: str, full: bool
    ) -> None:
        self._write_pdf(printed_report(snapshot, results, paper, full=full), out / "report.pdf")
        (out / "annex.xlsx").write_bytes(annex(snapshot, results))
        for number, workshop in enumerate(snapshot.workshops, 1):
            record = printed_record(snapshot.without_identities(), workshop, snapshot.title, paper)
            self._write_pdf(record, out / f"workshop-{number}.pdf")

    def _write_pdf(self, printed: Printed, file: Path) -> None:
        file.write_bytes(printed.content)
        if printed.missing_letters:
            warning = missing_letters_warning(printed.missing_letters)
            self.stderr.write(f"Warning: {file.name}: {warning}", style_func=str)

    def _refuse(self, message: str) -> NoReturn:
        self.stderr.write(message)
        sys.exit(2)


def _delete_documents(out: Path) -> None:
    workshop_records = out.glob("workshop-[0-9]*.pdf")
    for document in [out / "report.pdf", out / "annex.xlsx", *workshop_records]:
        document.unlink(missing_ok=True)


def _summary(assessment: Assessment, out: Path) -> str:
    lines = [assessment.snapshot.title]
    for verdict in verdicts_of(assessment):
        lines.append("")
        lines += _verdict_lines(verdict)
    model_lines = _model_lines(assessment)
    if model_lines:
        lines.append("")
        lines += model_lines
    if not assessment.snapshot.campaigns:
        lines.append("The study has no campaign, so there is no verdict on one.")
    for warning in assessment.results.rows("warnings", subject="Not analysed"):
        lines.append(warning["message"])
    warnings = counted(len(assessment.results.rows("warnings")), "warning")
    lines.append("")
    lines.append(f"The results are in {out}, with {warnings} in warnings.csv.")
    return "\n".join(lines)


def _verdict_lines(verdict: Verdict) -> list[str]:
    sentences = [
        verdict.statement,
        verdict.reservation,
        verdict.next_step,
        verdict.certainty,
        verdict.spread,
    ]
    sentences += [remedy.sentence for remedy in offered(verdict)]
    sentences += [f"Warning: {warning}" for warning in verdict.warnings]
    lines = [f"{verdict.campaign.name}: {verdict.answer}"]
    for sentence in sentences:
        if sentence:
            lines.append(f"  {sentence}")
    return lines


def _model_lines(assessment: Assessment) -> list[str]:
    """What the scenarios, the fault trees and the chain give."""
    lines = []
    for detail in Outlook(assessment).with_figures:
        lines.append(f"{detail.scenario.name}: {detail.statement}")
    for tree in trees_of(assessment):
        lines.append(f"Fault tree {tree.code}: {tree.statement}")
    deployment = Deployment(assessment)
    if deployment:
        lines.append(f"{deployment.headline}. {deployment.certainty}".strip())
        for path, _through, first_try, *_likely_range in deployment.paths.rows:
            lines.append(f"  {path}: {first_try} at the first try")
    for warning in assessment.results.rows("warnings", level=DEPLOYMENT):
        lines.append(f"  Warning: {warning['message']}")
    return lines
