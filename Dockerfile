FROM python:3.12-slim AS build
WORKDIR /source
RUN python -m venv /opt/riskweb
COPY requirements.txt .
RUN /opt/riskweb/bin/pip install --no-cache-dir --require-hashes --requirement requirements.txt
COPY . .
RUN /opt/riskweb/bin/pip install --no-cache-dir --no-deps .

FROM python:3.12-slim
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
        fonts-dejavu-core fonts-noto-core fonts-noto-cjk libgomp1 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 1000 riskweb \
    && install --directory --owner riskweb /backups
COPY --from=build /opt/riskweb /opt/riskweb
ENV PATH=/opt/riskweb/bin:$PATH PYTHONUNBUFFERED=1
USER riskweb
WORKDIR /home/riskweb
EXPOSE 8000
CMD ["gunicorn", "--config", "python:riskweb.gunicorn", "--bind", "0.0.0.0:8000"]
