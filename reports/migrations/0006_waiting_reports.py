"""Reports that are still waiting to be printed get the facts that new ones freeze."""

from typing import Any

from django.db import migrations


def _proposed(report: Any, campaigns: Any, changes: Any) -> list[str]:
    """A limit counts as an owner's only if it was so before the report was asked for."""
    since = changes.filter(at__gte=report.created, details__has_key="limit_set_by_id")
    set_since = set(since.values_list("summary", flat=True))
    proposed = []
    for code, name_then in report.campaigns.items():
        campaign = campaigns.filter(code=code).first()
        if campaign is None:
            proposed.append(code)
        elif campaign.acceptable_loss is not None:
            its_summaries = {f"Set the limit of {name}" for name in (name_then, campaign.name)}
            if campaign.limit_set_by_id is None or its_summaries & set_since:
                proposed.append(code)
    return proposed


def _previous(report: Any, reports: Any) -> Any:
    printed = reports.exclude(version=None).exclude(pdf_sha256="")
    for earlier in printed.filter(pk__lt=report.pk).order_by("-pk"):
        if not earlier.campaigns or set(earlier.campaigns) & set(report.campaigns):
            return earlier
    return None


def freeze_waiting(apps: Any, schema_editor: Any) -> None:
    alias = schema_editor.connection.alias
    reports = apps.get_model("reports", "Report").objects.using(alias)
    reports = reports.defer("snapshot", "results", "pdf")
    campaigns = apps.get_model("survival", "Campaign").objects.using(alias)
    changes = apps.get_model("riskweb", "Change").objects.using(alias)
    for report in reports.filter(pdf_sha256=""):
        own = {"study": report.study_id}
        report.proposed = _proposed(report, campaigns.filter(**own), changes.filter(**own))
        report.previous = _previous(report, reports.filter(**own))
        report.save(update_fields=["proposed", "previous"])


class Migration(migrations.Migration):
    dependencies = [
        ("reports", "0005_frozen_imprint"),
        ("riskweb", "0001_initial"),
        ("survival", "0001_initial"),
    ]

    operations = [migrations.RunPython(freeze_waiting, migrations.RunPython.noop)]
