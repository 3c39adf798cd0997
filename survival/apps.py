from django.apps import AppConfig


class SurvivalConfig(AppConfig):
    name = "survival"

    def ready(self) -> None:
        from elicitation.inputs import MITIGATION
        from elicitation.questionnaire import subjects
        from survival.questions import fixes_to_judge

        subjects.register(MITIGATION, fixes_to_judge)
