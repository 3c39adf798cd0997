from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('elicitation', '0005_upload_choices'),
    ]

    operations = [
        migrations.AddField(
            model_name='mission',
            name='estimated',
            field=models.BooleanField(default=False),
        ),
    ]
