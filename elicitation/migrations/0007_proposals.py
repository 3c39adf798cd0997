import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('elicitation', '0006_estimated_lengths'),
    ]

    operations = [
        migrations.AddField(
            model_name='vote',
            name='on_proposal',
            field=models.BooleanField(default=False),
        ),
        migrations.CreateModel(
            name='Proposal',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('lower', models.FloatField()),
                ('q1', models.FloatField()),
                ('median', models.FloatField()),
                ('q3', models.FloatField()),
                ('upper', models.FloatField()),
                ('reason', models.TextField(blank=True)),
                ('deferred_to', models.ForeignKey(null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='+', to='elicitation.expert')),
                ('item', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='proposal', to='elicitation.agendaitem')),
            ],
        ),
    ]
