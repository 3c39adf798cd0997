import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("elicitation", "0003_server"),
    ]

    operations = [
        migrations.AddField(
            model_name="fault",
            name="at",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="fault",
            name="repeats",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="repeated_by",
                to="elicitation.fault",
            ),
        ),
        migrations.AddField(
            model_name="mission",
            name="counts_in",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="mission",
            name="outcome",
            field=models.CharField(default="recovered", max_length=20),
        ),
        migrations.AddField(
            model_name="mission",
            name="vehicle",
            field=models.CharField(blank=True, max_length=200),
        ),
    ]
