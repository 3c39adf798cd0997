import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("elicitation", "0001_initial"),
        ("riskweb", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="answer",
            name="entered_by",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="calibrationquestion",
            name="study",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="calibration_questions", to="riskweb.study"
            ),
        ),
        migrations.AddField(
            model_name="calibrationanswer",
            name="question",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="answers",
                to="elicitation.calibrationquestion",
            ),
        ),
        migrations.AddField(
            model_name="environment",
            name="study",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="environments", to="riskweb.study"
            ),
        ),
        migrations.AddField(
            model_name="expert",
            name="environments",
            field=models.ManyToManyField(related_name="assignees", to="elicitation.environment"),
        ),
        migrations.AddField(
            model_name="expert",
            name="study",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="experts", to="riskweb.study"
            ),
        ),
        migrations.AddField(
            model_name="expert",
            name="user",
            field=models.OneToOneField(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="clarification",
            name="expert",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="clarifications", to="elicitation.expert"
            ),
        ),
        migrations.AddField(
            model_name="calibrationanswer",
            name="expert",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="elicitation.expert"
            ),
        ),
        migrations.AddField(
            model_name="attendance",
            name="expert",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="elicitation.expert"
            ),
        ),
        migrations.AddField(
            model_name="answer",
            name="expert",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="answers", to="elicitation.expert"
            ),
        ),
        migrations.AddField(
            model_name="agendaitem",
            name="deferred_to",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="elicitation.expert"
            ),
        ),
        migrations.AddField(
            model_name="fault",
            name="study",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="faults", to="riskweb.study"
            ),
        ),
        migrations.AddField(
            model_name="expert",
            name="faults",
            field=models.ManyToManyField(related_name="assignees", to="elicitation.fault"),
        ),
        migrations.AddField(
            model_name="clarification",
            name="fault",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="clarifications", to="elicitation.fault"
            ),
        ),
        migrations.AddField(
            model_name="groupmember",
            name="environment",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="group_members", to="elicitation.environment"
            ),
        ),
        migrations.AddField(
            model_name="groupmember",
            name="expert",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="elicitation.expert"
            ),
        ),
        migrations.AddField(
            model_name="mission",
            name="study",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="missions", to="riskweb.study"
            ),
        ),
        migrations.AddField(
            model_name="fault",
            name="mission",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.RESTRICT, related_name="faults", to="elicitation.mission"
            ),
        ),
        migrations.AddField(
            model_name="note",
            name="item",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="notes", to="elicitation.agendaitem"
            ),
        ),
        migrations.AddField(
            model_name="quantity",
            name="environment",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="elicitation.environment"
            ),
        ),
        migrations.AddField(
            model_name="quantity",
            name="study",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="quantities", to="riskweb.study"
            ),
        ),
        migrations.AddField(
            model_name="answer",
            name="quantity",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="answers", to="elicitation.quantity"
            ),
        ),
        migrations.AddField(
            model_name="agendaitem",
            name="quantity",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="agenda_items", to="elicitation.quantity"
            ),
        ),
        migrations.AddField(
            model_name="query",
            name="expert",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="queries", to="elicitation.expert"
            ),
        ),
        migrations.AddField(
            model_name="query",
            name="quantity",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="queries", to="elicitation.quantity"
            ),
        ),
        migrations.AddField(
            model_name="round",
            name="study",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="rounds", to="riskweb.study"
            ),
        ),
        migrations.AddField(
            model_name="query",
            name="round",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="elicitation.round"
            ),
        ),
        migrations.AddField(
            model_name="answer",
            name="round",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="answers", to="elicitation.round"
            ),
        ),
        migrations.AddField(
            model_name="upload",
            name="study",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="uploads", to="riskweb.study"
            ),
        ),
        migrations.AddField(
            model_name="upload",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="vote",
            name="expert",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="elicitation.expert"
            ),
        ),
        migrations.AddField(
            model_name="vote",
            name="item",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="votes", to="elicitation.agendaitem"
            ),
        ),
        migrations.AddField(
            model_name="workshop",
            name="current",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="elicitation.agendaitem"
            ),
        ),
        migrations.AddField(
            model_name="workshop",
            name="record_job",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="riskweb.job"
            ),
        ),
        migrations.AddField(
            model_name="workshop",
            name="study",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="workshops", to="riskweb.study"
            ),
        ),
        migrations.AddField(
            model_name="attendance",
            name="workshop",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="attendance", to="elicitation.workshop"
            ),
        ),
        migrations.AddField(
            model_name="agendaitem",
            name="workshop",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="items", to="elicitation.workshop"
            ),
        ),
        migrations.AddConstraint(
            model_name="calibrationquestion",
            constraint=models.UniqueConstraint(fields=("study", "code"), name="unique_calibrationquestion_code"),
        ),
        migrations.AddConstraint(
            model_name="environment",
            constraint=models.UniqueConstraint(fields=("study", "code"), name="unique_environment_code"),
        ),
        migrations.AddConstraint(
            model_name="expert",
            constraint=models.UniqueConstraint(fields=("study", "code"), name="unique_expert_code"),
        ),
        migrations.AddConstraint(
            model_name="groupmember",
            constraint=models.UniqueConstraint(fields=("environment", "group", "expert"), name="unique_group_member"),
        ),
        migrations.AddConstraint(
            model_name="mission",
            constraint=models.UniqueConstraint(fields=("study", "code"), name="unique_mission_code"),
        ),
        migrations.AddConstraint(
            model_name="fault",
            constraint=models.UniqueConstraint(fields=("study", "code"), name="unique_fault_code"),
        ),
        migrations.AddConstraint(
            model_name="quantity",
            constraint=models.UniqueConstraint(fields=("study", "kind", "item", "environment"), name="unique_quantity"),
        ),
        migrations.AddConstraint(
            model_name="quantity",
            constraint=models.UniqueConstraint(
                condition=models.Q(("environment", None)),
                fields=("study", "kind", "item"),
                name="unique_placeless_quantity",
            ),
        ),
        migrations.AddConstraint(
            model_name="round",
            constraint=models.UniqueConstraint(fields=("study", "number"), name="unique_round_number"),
        ),
        migrations.AddConstraint(
            model_name="query",
            constraint=models.UniqueConstraint(fields=("expert", "quantity", "round"), name="one_query_a_round"),
        ),
        migrations.AddConstraint(
            model_name="answer",
            constraint=models.UniqueConstraint(fields=("expert", "key"), name="unique_answer_key"),
        ),
        migrations.AddConstraint(
            model_name="workshop",
            constraint=models.UniqueConstraint(fields=("study", "code"), name="unique_workshop_code"),
        ),
        migrations.AddConstraint(
            model_name="attendance",
            constraint=models.UniqueConstraint(fields=("workshop", "expert", "date"), name="present_once_a_day"),
        ),
        migrations.AddConstraint(
            model_name="agendaitem",
            constraint=models.UniqueConstraint(fields=("workshop", "quantity"), name="once_on_an_agenda"),
        ),
    ]
