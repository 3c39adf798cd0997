from django.apps import AppConfig

# The kind of job that prints a workshop's record.
RECORD = "workshop_record"


class ElicitationConfig(AppConfig):
    name = "elicitation"

    def ready(self) -> None:
        from riskweb.jobs import registry

        registry.register(RECORD, "elicitation.workshops.job.print_record")
