from django.apps import AppConfig


class SurvivalConfig(AppConfig):
    name = "survival"

    def ready(self) -> None:
        from elicitation.importing import fixes
        from elicitation.inputs import MITIGATION
        from elicitation.questionnaire import subjects
        from survival.questions import fixes_to_judge
        from survival.storage import (
            delete_fixes,
            load_actions,
            load_dating,
            store_actions,
            store_dates,
        )

        keeper = fixes.Keeper(
            load=load_actions,
            store=store_actions,
            load_dating=load_dating,
            store_dates=store_dates,
            delete=delete_fixes,
        )
        fixes.register(keeper)
        subjects.register(MITIGATION, fixes_to_judge)
