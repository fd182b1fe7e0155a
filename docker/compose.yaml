# One machine, for a trial. docs/recipes/operations.md says how to make the four secrets.
name: termledger

x-termledger: &termledger
  build: { context: .., dockerfile: docker/Dockerfile }
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']

x-service: &service
  <<: *termledger
  restart: unless-stopped
  stop_grace_period: 1m
  environment:
    DATABASE_URL: postgres://termledger_service:${SERVICE_PASSWORD:?}@postgres/termledger
    KAFKA_BROKERS: kafka:19092
    TERMLEDGER_ADMIN_KEY: ${TERMLEDGER_ADMIN_KEY:?}
  depends_on:
    migrate: { condition: service_completed_successfully }
    kafka: { condition: service_healthy }

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C
      OWNER_PASSWORD: ${OWNER_PASSWORD:?}
      SERVICE_PASSWORD: ${SERVICE_PASSWORD:?}
    volumes:
      - postgres:/var/lib/postgresql
      - ./create-roles.sql:/docker-entrypoint-initdb.d/create-roles.sql:ro
    healthcheck:
      # Over TCP: while the roles are being made, the server answers on its socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postgres]
      interval: 5s
      retries: 24

  kafka:
    image: apache/kafka:4.4.0
    restart: unless-stopped
    ports: ['127.0.0.1:9092:9092']
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INSIDE://:19092,HOST://:9092,CONTROLLER://127.0.0.1:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@127.0.0.1:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, 'kafka:19092', --list]
      interval: 15s
      timeout: 15s
      retries: 8

  migrate:
    <<: *termledger
    command: [migrate, --grant, termledger_service]
    environment:
      DATABASE_URL: postgres://termledger_owner:${OWNER_PASSWORD:?}@postgres/termledger
    healthcheck: { disable: true }
    depends_on:
      postgres: { condition: service_healthy }

  # The API and the workers have the image's health check, /readyz.
  api:
    <<: *service
    command: [serve, --role, api]
    ports: ['127.0.0.1:3000:3000']

  worker:
    <<: *service
    command: [serve, --role, worker]
    deploy: { replicas: 2 }

volumes:
  postgres:
  kafka:
