# One container for each service. See docs/operators/index.md#docker-compose.
name: rinf-register

# Every container reads .env. These blanks hide its secrets, and each container is given back those that it uses.
x-no-secrets: &no-secrets
  POSTGRES_PASSWORD: ""
  PGPASSWORD: ""
  RINF_ADMIN_TOKEN: ""
  RINF_OIDC_CLIENT_SECRET: ""
  RINF_SMTP_PASSWORD: ""
  RINF_KAFKA_SASL_PASSWORD: ""
  RINF_INGEST_DATABASE_PASSWORD: ""
  RINF_VALIDATION_DATABASE_PASSWORD: ""
  RINF_PROJECTION_DATABASE_PASSWORD: ""
  RINF_HISTORY_DATABASE_PASSWORD: ""
  RINF_QUERY_DATABASE_PASSWORD: ""
  RINF_SPARQL_DATABASE_PASSWORD: ""
  RINF_NOTIFY_DATABASE_PASSWORD: ""

x-environment: &environment
  <<: *no-secrets
  RINF_KAFKA_BOOTSTRAP: kafka:9092
  RINF_KAFKA_SASL_PASSWORD: ${RINF_KAFKA_SASL_PASSWORD:-}
  # Without a password. A service that has the password of its own role logs in with that role.
  RINF_DATABASE_URL: postgresql://rinf@postgres:5432/rinf
  RINF_PUBLIC_URL: ${RINF_PUBLIC_URL:-http://127.0.0.1:8000}
  RINF_EXTRA_CODES: /etc/rinf/catalogue
  OTEL_EXPORTER_OTLP_ENDPOINT: ${OTEL_EXPORTER_OTLP_ENDPOINT:-}
  # Only the proxy has a published port, and it replaces the X-Forwarded headers.
  FORWARDED_ALLOW_IPS: "*"

x-service: &service
  build:
    context: .
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Any RINF_ setting in .env reaches the services. Those under `environment` take precedence.
  env_file: .env
  environment: *environment
  volumes:
    - ./deploy/extra-codes.toml:/etc/rinf/catalogue/extra-codes.toml:ro
    - ./deploy/vocabulary:/etc/rinf/catalogue/vocabulary:ro
  depends_on:
    kafka: {condition: service_healthy}
    postgres: {condition: service_healthy}
    admin: {condition: service_completed_successfully}
  healthcheck:
    test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/readyz')"]
    interval: 10s
    timeout: 10s
    retries: 3
    start_period: 90s

x-monitoring: &monitoring
  profiles: [monitoring]
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  # It sets up the services' database roles, and ends. Run backup, restore and rebuild in it too.
  admin:
    <<: *service
    command: roles
    restart: "no"
    healthcheck: {disable: true}
    depends_on:
      kafka: {condition: service_healthy}
      postgres: {condition: service_healthy}
    environment:
      <<: *environment
      # Apart from the URL, so that no character of it needs escaping.
      PGPASSWORD: ${POSTGRES_PASSWORD:?Copy .env.example to .env and set POSTGRES_PASSWORD}
      RINF_INGEST_DATABASE_PASSWORD: ${RINF_INGEST_DATABASE_PASSWORD:?Set each service's password in .env. See .env.example}
      RINF_VALIDATION_DATABASE_PASSWORD: ${RINF_VALIDATION_DATABASE_PASSWORD:?Set each service's password in .env. See .env.example}
      RINF_PROJECTION_DATABASE_PASSWORD: ${RINF_PROJECTION_DATABASE_PASSWORD:?Set each service's password in .env. See .env.example}
      RINF_HISTORY_DATABASE_PASSWORD: ${RINF_HISTORY_DATABASE_PASSWORD:?Set each service's password in .env. See .env.example}
      RINF_QUERY_DATABASE_PASSWORD: ${RINF_QUERY_DATABASE_PASSWORD:?Set each service's password in .env. See .env.example}
      RINF_SPARQL_DATABASE_PASSWORD: ${RINF_SPARQL_DATABASE_PASSWORD:?Set each service's password in .env. See .env.example}
      RINF_NOTIFY_DATABASE_PASSWORD: ${RINF_NOTIFY_DATABASE_PASSWORD:?Set each service's password in .env. See .env.example}

  ingest:
    <<: *service
    command: serve ingest --host 0.0.0.0
    environment:
      <<: *environment
      RINF_INGEST_DATABASE_PASSWORD: ${RINF_INGEST_DATABASE_PASSWORD:?Set each service's password in .env. See .env.example}
      RINF_ADMIN_TOKEN: ${RINF_ADMIN_TOKEN:?Copy .env.example to .env and set RINF_ADMIN_TOKEN}
      RINF_OIDC_CLIENT_SECRET: ${RINF_OIDC_CLIENT_SECRET:-}
      RINF_SMTP_PASSWORD: ${RINF_SMTP_PASSWORD:-}

  validation:
    <<: *service
    command: serve validation --host 0.0.0.0
    mem_limit: 4g  # Its workers take their share from this. Kafka and PostgreSQL need the rest of the host.
    environment:
      <<: *environment
      RINF_VALIDATION_DATABASE_PASSWORD: ${RINF_VALIDATION_DATABASE_PASSWORD:?Set each service's password in .env. See .env.example}

  projection:
    <<: *service
    command: serve projection --host 0.0.0.0
    environment:
      <<: *environment
      RINF_PROJECTION_DATABASE_PASSWORD: ${RINF_PROJECTION_DATABASE_PASSWORD:?Set each service's password in .env. See .env.example}

  history:
    <<: *service
    command: serve history --host 0.0.0.0
    environment:
      <<: *environment
      RINF_HISTORY_DATABASE_PASSWORD: ${RINF_HISTORY_DATABASE_PASSWORD:?Set each service's password in .env. See .env.example}

  query:
    <<: *service
    command: serve query --host 0.0.0.0
    environment:
      <<: *environment
      RINF_QUERY_DATABASE_PASSWORD: ${RINF_QUERY_DATABASE_PASSWORD:?Set each service's password in .env. See .env.example}

  sparql:
    <<: *service
    command: serve sparql --host 0.0.0.0
    environment:
      <<: *environment
      RINF_SPARQL_DATABASE_PASSWORD: ${RINF_SPARQL_DATABASE_PASSWORD:?Set each service's password in .env. See .env.example}
      RINF_SPARQL_DIR: /home/rinf/sparql
    volumes:
      - ./deploy/extra-codes.toml:/etc/rinf/catalogue/extra-codes.toml:ro
      - ./deploy/vocabulary:/etc/rinf/catalogue/vocabulary:ro
      - sparql:/home/rinf

  notify:
    <<: *service
    command: serve notify --host 0.0.0.0
    environment:
      <<: *environment
      RINF_NOTIFY_DATABASE_PASSWORD: ${RINF_NOTIFY_DATABASE_PASSWORD:?Set each service's password in .env. See .env.example}
      RINF_SMTP_PASSWORD: ${RINF_SMTP_PASSWORD:-}

  # It finds each service at http://NAME:8000 and waits for none, so that one's outage stops no other.
  gateway:
    <<: *service
    command: serve gateway --host 0.0.0.0
    depends_on: {}
    environment:
      <<: *no-secrets
      RINF_DATABASE_URL: ""
      OTEL_EXPORTER_OTLP_ENDPOINT: ${OTEL_EXPORTER_OTLP_ENDPOINT:-}
      FORWARDED_ALLOW_IPS: "*"
      # Prometheus has no token, and the proxy refuses /metrics from outside.
      RINF_OPEN_METRICS: "true"

  proxy:
    image: nginxinc/nginx-unprivileged:1.28-alpine
    restart: unless-stopped
    ports:
      - ${PROXY_LISTEN:-127.0.0.1:8000}:8080
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro
    depends_on:
      gateway: {condition: service_started}
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/healthz"]
      interval: 10s
      timeout: 10s
      retries: 3
      start_period: 90s

  kafka:
    image: apache/kafka:4.4.0
    restart: unless-stopped
    stop_grace_period: 1m
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_SHARE_COORDINATOR_STATE_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_SHARE_COORDINATOR_STATE_TOPIC_MIN_ISR: "1"
      # With one broker, an acknowledgement is worth something only if it means "on disk".
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: "1"
      # The log is the register. By default Kafka deletes after seven days.
      KAFKA_LOG_RETENTION_MS: "-1"
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-cluster.sh, cluster-id, --bootstrap-server, "localhost:9092"]
      interval: 20s
      timeout: 20s
      retries: 3
      start_period: 90s

  postgres:
    image: postgres:18
    restart: unless-stopped
    stop_grace_period: 1m
    shm_size: 256mb
    command: postgres -c max_connections=200
    environment:
      POSTGRES_USER: rinf
      POSTGRES_DB: rinf
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Copy .env.example to .env and set POSTGRES_PASSWORD}
      # The same order and case folding as under `rinf up`.
      POSTGRES_INITDB_ARGS: --locale=C.UTF-8
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP, because the server that runs during the first set-up answers on the socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=rinf]
      interval: 5s
      timeout: 5s
      retries: 3
      start_period: 60s

  collector:
    <<: *monitoring
    image: otel/opentelemetry-collector:0.130.0
    volumes:
      - ./deploy/monitoring/collector.yml:/etc/otelcol/config.yaml:ro

  jaeger:
    <<: *monitoring
    image: jaegertracing/jaeger:2.8.0
    ports: ["127.0.0.1:16686:16686"]

  prometheus:
    <<: *monitoring
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./deploy/monitoring/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./deploy/monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus

  # Without accounts: whoever reaches the port may look, and nobody may change anything.
  grafana:
    <<: *monitoring
    image: grafana/grafana:12.1.0
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_BASIC_ENABLED: "false"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/register.json
    volumes:
      - ./deploy/monitoring/grafana-sources.yml:/etc/grafana/provisioning/datasources/rinf.yml:ro
      - ./deploy/monitoring/grafana-dashboards.yml:/etc/grafana/provisioning/dashboards/rinf.yml:ro
      - ./deploy/monitoring/dashboard.json:/etc/grafana/dashboards/register.json:ro

volumes:
  kafka:
  postgres:
  sparql:
  prometheus:
