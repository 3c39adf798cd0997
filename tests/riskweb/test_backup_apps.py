"""A backup holds every app's tables, without being told of the app."""

import sys

from django.apps import apps

from riskweb.backups import tables
from tests.support.server import run
from tests.support.studies import ROOT

OLD_BACKUP = ROOT / "tests/data/releases/509431f/backup.zip"
NEW_APP = {
    "with_notes.py": """
from riskweb.settings import *
INSTALLED_APPS += ["notes"]
""",
    "notes/__init__.py": "",
    "notes/models.py": """
from django.db import models

class Note(models.Model):
    study = models.ForeignKey("riskweb.Study", models.CASCADE)
    text = models.TextField()
""",
    "notes/migrations/__init__.py": "",
    "notes/migrations/0001_initial.py": """
from django.db import migrations, models

class Migration(migrations.Migration):
    dependencies = [("riskweb", "0001_initial")]
    fields = [
        ("id", models.BigAutoField(primary_key=True)),
        ("study", models.ForeignKey("riskweb.Study", models.CASCADE)),
        ("text", models.TextField()),
    ]
    operations = [migrations.CreateModel("Note", fields)]
""",
}
ROUND_TRIP = """
import sys
import django
from django.core.management import call_command
from riskweb import environment

environment.prepare()
django.setup()
from notes.models import Note
from riskweb.models import Study

call_command("restore", sys.argv[1])
Note.objects.create(study=Study.objects.first(), text="As it was backed up")
call_command("backup", "new.zip")
Note.objects.update(text="Changed since")
call_command("restore", "new.zip", "--overwrite")
print(Note.objects.get().text)
"""


def test_only_djangos_own_tables_are_left_out():
    backed_up = tables.models_at(tables.known())
    left_out = set()
    for model in apps.get_models(include_auto_created=True):
        if model._meta.db_table not in backed_up:
            left_out.add(model._meta.app_label)
    assert left_out == {"auth", "contenttypes", "sessions"}


def test_a_new_app_is_backed_up_and_a_backup_from_before_it_still_restores(tmp_path):
    (tmp_path / "notes/migrations").mkdir(parents=True)
    for name, text in NEW_APP.items():
        (tmp_path / name).write_text(text)
    python = [sys.executable, "-c", ROUND_TRIP]
    done = run(tmp_path, OLD_BACKUP, command=python, DJANGO_SETTINGS_MODULE="with_notes")
    assert done.returncode == 0, done.stderr
    assert done.stdout.endswith("As it was backed up\n")
