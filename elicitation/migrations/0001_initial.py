import uuid

from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="AgendaItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.IntegerField()),
                ("evidence", models.TextField(blank=True)),
                ("lower", models.FloatField(null=True)),
                ("upper", models.FloatField(null=True)),
                ("step", models.PositiveSmallIntegerField(default=1)),
                ("rounds", models.JSONField(default=list)),
                ("revealed", models.PositiveSmallIntegerField(default=0)),
                ("outcome", models.CharField(blank=True, max_length=10)),
                ("show_earlier", models.BooleanField(default=False)),
            ],
            options={
                "ordering": ["position", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Answer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "form",
                    models.CharField(
                        choices=[("direct", "Direct"), ("forced_choice", "Forced choice"), ("quartiles", "Quartiles")],
                        max_length=20,
                    ),
                ),
                ("probability", models.FloatField(null=True)),
                ("outcome", models.CharField(blank=True, max_length=1)),
                ("lower", models.FloatField(null=True)),
                ("q1", models.FloatField(null=True)),
                ("median", models.FloatField(null=True)),
                ("q3", models.FloatField(null=True)),
                ("upper", models.FloatField(null=True)),
                ("confidence", models.PositiveSmallIntegerField(null=True)),
                ("reason", models.TextField(blank=True)),
                ("mark", models.CharField(blank=True, max_length=20)),
                ("key", models.UUIDField(default=uuid.uuid4)),
                ("created", models.DateTimeField(auto_now_add=True)),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Attendance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField()),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="CalibrationAnswer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("q05", models.FloatField()),
                ("q50", models.FloatField()),
                ("q95", models.FloatField()),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="CalibrationQuestion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=200)),
                ("text", models.TextField(blank=True)),
                ("scale", models.CharField(max_length=10)),
                ("true_value", models.FloatField()),
                ("asked", models.BooleanField(default=False)),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Clarification",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("question", models.TextField()),
                ("reply", models.TextField(blank=True)),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Environment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100)),
                ("name", models.CharField(max_length=200)),
                ("brief", models.TextField(blank=True)),
                ("combines", models.JSONField(default=list)),
                ("revises", models.CharField(blank=True, max_length=100)),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Expert",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100)),
                ("name", models.CharField(blank=True, max_length=200)),
                ("email", models.CharField(blank=True, max_length=200)),
                (
                    "form",
                    models.CharField(
                        choices=[("direct", "Direct"), ("forced_choice", "Forced choice"), ("quartiles", "Quartiles")],
                        default="direct",
                        max_length=20,
                    ),
                ),
                ("consented", models.DateField(null=True)),
                ("named", models.BooleanField(default=False)),
                ("experience", models.TextField(blank=True)),
                ("interests", models.TextField(blank=True)),
                ("sent", models.PositiveIntegerField(null=True)),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Fault",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100)),
                ("description", models.TextField(blank=True)),
                ("subsystem", models.CharField(blank=True, max_length=200)),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="GroupMember",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("group", models.CharField(max_length=100)),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Mission",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100)),
                ("distance", models.FloatField()),
                ("date", models.DateField(null=True)),
                ("note", models.TextField(blank=True)),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Note",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text", models.TextField()),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Quantity",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(max_length=20)),
                ("item", models.CharField(max_length=100)),
            ],
        ),
        migrations.CreateModel(
            name="Query",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "form",
                    models.CharField(
                        choices=[("direct", "Direct"), ("forced_choice", "Forced choice"), ("quartiles", "Quartiles")],
                        max_length=20,
                    ),
                ),
                ("message", models.TextField(blank=True)),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Round",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveIntegerField()),
                ("open", models.BooleanField(default=False)),
                (
                    "asks",
                    models.CharField(
                        choices=[
                            ("all", "Every question"),
                            ("queries", "Queried answers only"),
                            ("workshop", "A workshop's items"),
                        ],
                        default="all",
                        max_length=10,
                    ),
                ),
                (
                    "reveals",
                    models.CharField(
                        choices=[
                            ("nothing", "Nothing"),
                            ("pool", "The pool"),
                            ("answers", "The others' answers, unnamed"),
                        ],
                        default="nothing",
                        max_length=10,
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("holds", models.CharField(max_length=20)),
                ("name", models.CharField(max_length=255)),
                ("content", models.BinaryField()),
                ("created", models.DateTimeField(auto_now_add=True)),
            ],
        ),
        migrations.CreateModel(
            name="Vote",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("agrees", models.BooleanField()),
                ("reason", models.TextField(blank=True)),
                ("stands", models.BooleanField(default=True)),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Workshop",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100)),
                ("title", models.CharField(max_length=200)),
                ("paused", models.BooleanField(default=False)),
                ("names", models.BooleanField(default=False)),
                ("cumulative", models.BooleanField(default=False)),
                ("log_axis", models.BooleanField(default=False)),
                ("stage", models.PositiveIntegerField(default=0)),
                ("activity", models.PositiveIntegerField(default=0)),
                ("record", models.BinaryField(null=True)),
                ("record_revision", models.PositiveIntegerField(null=True)),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
    ]
