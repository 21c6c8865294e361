# Kafka, a schema registry, MongoDB and the btc pipeline, for development: no passwords, so every port is on loopback.
#   docker compose up --build
#   docker compose up --scale app=3
services:
  kafka:
    image: apache/kafka:4.3.1
    ports:
      - 127.0.0.1:9092:9092
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: HOST://:9092,CONTROLLER://:9093,NETWORK://:19092
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,NETWORK://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,CONTROLLER:PLAINTEXT,NETWORK:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: NETWORK
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      # The defaults expect three brokers.
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: /opt/kafka/bin/kafka-broker-api-versions.sh --bootstrap-server kafka:19092 > /dev/null
      interval: 10s
      timeout: 15s
      retries: 12

  schema-registry:
    image: confluentinc/cp-schema-registry:8.3.1
    ports:
      - 127.0.0.1:8081:8081
    environment:
      SCHEMA_REGISTRY_HOST_NAME: schema-registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: kafka:19092
    depends_on:
      kafka:
        condition: service_healthy
    healthcheck:
      # It listens only once it has read its schemas. The image has no curl.
      test: [CMD, bash, -c, ": < /dev/tcp/127.0.0.1/8081"]
      interval: 5s
      timeout: 5s
      retries: 24

  mongo:
    image: mongo:7.0
    ports:
      - 127.0.0.1:27017:27017
    volumes:
      - mongo:/data/db
    healthcheck:
      test: [CMD, mongosh, --quiet, --eval, "db.runCommand({ ping: 1 })"]
      interval: 5s
      timeout: 10s
      retries: 12

  app:
    build: .
    command: [start, "${PIPELINE:-btc}"]
    ports:
      # Each replica takes one port of the range.
      - 127.0.0.1:8050-8059:8050
    environment:
      MILLRACE_BROKERS: kafka:19092
      MILLRACE_SCHEMA_REGISTRY: http://schema-registry:8081
      MILLRACE_MONGO: mongodb://mongo:27017
      MILLRACE_SOURCE: ${SOURCE:-simulate}
      MILLRACE_TOKEN: ${MILLRACE_TOKEN:-for-development-only}
      MILLRACE_PARTITIONS: 4
      # One symbol fills one partition, and the others are waited for this long.
      MILLRACE_IDLE_TIMEOUT: ${IDLE_TIMEOUT:-5s}
      MILLRACE_STANDBYS: 1
    depends_on:
      kafka:
        condition: service_healthy
      schema-registry:
        condition: service_healthy
      mongo:
        condition: service_healthy
    restart: on-failure
    stop_grace_period: 20s
    healthcheck:
      test: [CMD, node, -e, 'fetch("http://127.0.0.1:8050/readyz").then((answer) => process.exit(answer.ok ? 0 : 1))']
      interval: 10s
      timeout: 5s
      retries: 6

volumes:
  kafka:
  mongo:
