"""What a process does after Redis has failed it."""

from redis import TimeoutError as RedisTimeoutError

from riskweb.jobs import broker, queue
from riskweb.models import Job


def test_after_one_timeout_redis_is_left_alone_and_the_jobs_are_sent_later(
    cast, settings, monkeypatch
):
    settings.REDIS_URL = "redis://127.0.0.1/0"
    tried = []

    def hang(job_id):
        tried.append(job_id)
        raise RedisTimeoutError

    monkeypatch.setattr(queue, "_redis_failed_at", None)
    monkeypatch.setattr(broker, "publish", hang)
    for number in range(3):
        queue.enqueue(cast.study, "any", number=number)
    queue.send_unsent()
    assert len(tried) == 1

    monkeypatch.setattr(queue, "_REDIS_REST_SECONDS", 0)
    monkeypatch.setattr(broker, "publish", tried.append)
    queue.send_unsent()
    assert not Job.objects.filter(sent=None).exists()
