from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("bbn", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="scenario",
            name="confirmed_premise",
            field=models.CharField(blank=True, default="", max_length=64),
        ),
    ]
