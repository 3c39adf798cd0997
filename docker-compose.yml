# docs/server.md says what to put in .env.
name: riskweb

x-riskweb: &riskweb
  build: .
  init: true
  environment:
    RISKWEB_URL: ${RISKWEB_URL:?Set RISKWEB_URL in .env, such as https://riskweb.example.org}
    RISKWEB_SECRET_KEY: ${RISKWEB_SECRET_KEY:?Set RISKWEB_SECRET_KEY in .env to 50 random characters or more}
    DATABASE_URL: postgres://riskweb:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env to random letters and digits}@postgres:5432/riskweb
    REDIS_URL: redis://redis:6379/0
    RISKWEB_PROXIES: ${RISKWEB_PROXIES:-}
    RISKWEB_HSTS_PRELOAD: ${RISKWEB_HSTS_PRELOAD:-}
    RISKWEB_CA_FILE: ${RISKWEB_CA_FILE:-}
    RISKWEB_JOB_LEASE: ${RISKWEB_JOB_LEASE:-}
    RISKWEB_JOB_TIME_LIMIT: ${RISKWEB_JOB_TIME_LIMIT:-}
    EMAIL_HOST: ${EMAIL_HOST:-}
    EMAIL_PORT: ${EMAIL_PORT:-}
    EMAIL_TLS: ${EMAIL_TLS:-}
    EMAIL_USER: ${EMAIL_USER:-}
    EMAIL_PASSWORD: ${EMAIL_PASSWORD:-}
    EMAIL_FROM: ${EMAIL_FROM:-}

x-after-setup: &after-setup
  setup:
    condition: service_completed_successfully
  redis:
    condition: service_healthy

services:
  setup:
    <<: *riskweb
    command: riskweb setup --no-link
    volumes:
      - backups:/backups
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *riskweb
    command: gunicorn --config python:riskweb.gunicorn --bind 0.0.0.0:8000
    # For the proxy on this machine alone, since Riskweb believes what a proxy says about a request.
    ports:
      - 127.0.0.1:8000:8000
    depends_on: *after-setup
    restart: unless-stopped
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz', timeout=5)"]
      interval: 15s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *riskweb
    command: celery --app riskweb worker --concurrency 1 --without-mingle --without-gossip
    depends_on: *after-setup
    restart: unless-stopped
    healthcheck:
      test: [CMD-SHELL, "celery --app riskweb inspect ping --timeout 10 --destination celery@$$(hostname)"]
      interval: 60s
      timeout: 30s
      start_period: 30s

  redis:
    image: redis:7
    command: redis-server --port 6379 --appendonly yes --maxmemory-policy noeviction
    volumes:
      - redis:/data
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 5s
      timeout: 3s

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: riskweb
      POSTGRES_DB: riskweb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env to random letters and digits}
    volumes:
      - postgres:/var/lib/postgresql/data
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, riskweb]
      interval: 5s

volumes:
  backups:
  postgres:
  redis:
