import gc
import os
import uuid

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("tests.support")

from tests.support.cast import Cast  # noqa: E402

# As `riskweb.environment.prepare` does.
gc.set_threshold(100_000)
# Nothing is timed, so a busy machine fails no test.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture
def cast(db):
    return Cast()


@pytest.fixture
def blank_pdfs(monkeypatch):
    """For a test that reads no PDF: the template is rendered, but the slow layout is skipped."""

    def write_pdf(page, **options):
        # Each differs, since opened reports are cached by their PDF's hash.
        return b"%PDF-" + uuid.uuid4().hex.encode()

    monkeypatch.setattr("weasyprint.HTML.write_pdf", write_pdf)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    # The slowest first, so that no process is left with them at the end.
    items.sort(key=lambda item: item.path.parent.name != "system")
    for item in items:
        if {"db", "transactional_db"} & set(getattr(item, "fixturenames", ())):
            item.add_marker("database")
        elif item.get_closest_marker("slow"):
            raise pytest.UsageError(
                f"{item.nodeid} is slow but uses no database, so `make test` would never run it."
            )


def pytest_sessionfinish(session):
    """In CI, a skipped test is a failure."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter.stats.get("skipped"):
        reporter.write_line("\nTests were skipped, which in CI is a failure.")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
