from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("survival", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="mitigation",
            name="since",
            field=models.DateField(null=True),
        ),
    ]
