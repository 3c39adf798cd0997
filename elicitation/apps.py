from django.apps import AppConfig

RECORD = "workshop_record"


class ElicitationConfig(AppConfig):
    name = "elicitation"

    def ready(self) -> None:
        from riskweb.jobs import registry

        registry.register(RECORD, "elicitation.workshops.job.print_record")
