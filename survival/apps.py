from django.apps import AppConfig


class SurvivalConfig(AppConfig):
    name = "survival"

    def ready(self) -> None:
        from elicitation.importing import fixes
        from elicitation.inputs import MITIGATION
        from elicitation.questionnaire import subjects
        from survival.questions import fixes_to_judge
        from survival.storage import load_actions, load_dating, store_actions, store_dates

        fixes.register(fixes.Keeper(load_actions, store_actions, load_dating, store_dates))
        subjects.register(MITIGATION, fixes_to_judge)
