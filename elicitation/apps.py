from django.apps import AppConfig

# The kind of job that prints a workshop's record.
RECORD = "workshop_record"
# The kind that emails an expert their link.
EMAIL = "email"


class ElicitationConfig(AppConfig):
    name = "elicitation"

    def ready(self) -> None:
        from elicitation.experts.consent import forget_records
        from riskweb.jobs import registry
        from riskweb.studies.history import names_withdrawn

        registry.register(RECORD, "elicitation.workshops.job.print_record")
        names_withdrawn.connect(forget_records, dispatch_uid=RECORD)
        registry.register(EMAIL, "elicitation.experts.emails.send_email", private=True)
