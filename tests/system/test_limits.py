import json
import sys

import pytest

from tests.support import oversized
from tests.support.server import run
from tests.support.studies import ROOT


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces a cap on memory")
def test_each_limit_is_refused_by_name_under_a_cap_on_memory_and_time(tmp_path):
    cases = oversized.files()
    for name, content in cases.items():
        (tmp_path / f"{name}.zip").write_bytes(content)
    done = run(ROOT, "-m", oversized.__name__, tmp_path, command=[sys.executable])
    said = dict(map(json.loads, done.stdout.splitlines()))
    for name in cases:
        limit, _, _ = name.partition("#")
        assert limit in said.get(name, ""), (name, done.stderr)


def test_an_upload_over_20_mb_is_refused_unread(cast):
    response = cast.facilitator.api("POST", "missions/", {}, CONTENT_LENGTH="20000001")
    assert response.status_code == 413
    assert "The limit is 20 MB" in response.json()["detail"]
