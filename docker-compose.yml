# A broker, a coordinator and workers. docs/compose.md lists the variables.
#
#   docker compose up --build --exit-code-from coordinator

x-confined: &confined
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-curvesweep: &curvesweep
  <<: *confined
  build:
    context: .
    args:
      GO_IMAGE: ${CURVESWEEP_GO_IMAGE:-golang:1.26-alpine}
  read_only: true

services:
  nats:
    <<: *confined
    image: ${CURVESWEEP_NATS_IMAGE:-nats:2-alpine}
    user: "65532:65532"
    # Nothing on the broker is precious, so it has no volume.
    command: [--jetstream, --store_dir=/tmp/nats, --http_port=8222, "--auth=${CURVESWEEP_TOKEN:-}"]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8222/healthz"]
      interval: 2s
      timeout: 5s
      retries: 30
    restart: unless-stopped

  coordinator:
    <<: *curvesweep
    # Compose cannot tell who you are. asowner gives up root for the owner of the folder, so the
    # results are yours.
    user: "0:0"
    cap_add: [SETUID, SETGID]
    entrypoint: [asowner, coordinator]
    command: run "${CURVESWEEP_FILE:-examples/curves.csv}" ${CURVESWEEP_FLAGS:-}
    environment:
      CURVESWEEP_NATS: nats://nats:4222
      CURVESWEEP_TOKEN: ${CURVESWEEP_TOKEN:-}
      CURVESWEEP_OUT: ${CURVESWEEP_OUT:-results}
      CURVESWEEP_LOG_FORMAT: ${CURVESWEEP_LOG_FORMAT:-text}
    volumes:
      - type: bind
        source: ${CURVESWEEP_FOLDER:-.}
        target: /work
    tmpfs: [/tmp]
    # Time to write the outputs so far.
    stop_grace_period: 5m
    depends_on:
      nats:
        condition: service_healthy
      worker:
        condition: service_started

  # It depends on nothing, since it waits for its broker, which may be on another machine.
  worker:
    <<: *curvesweep
    entrypoint: [worker]
    environment:
      CURVESWEEP_NATS: ${CURVESWEEP_NATS:-nats://nats:4222}
      CURVESWEEP_TOKEN: ${CURVESWEEP_TOKEN:-}
      CURVESWEEP_SLOTS: ${CURVESWEEP_SLOTS:-}
      CURVESWEEP_KERNEL: ${CURVESWEEP_KERNEL:-}
      CURVESWEEP_LOG_FORMAT: ${CURVESWEEP_LOG_FORMAT:-text}
      CURVESWEEP_LOG_LEVEL: ${CURVESWEEP_LOG_LEVEL:-info}
    deploy:
      replicas: ${CURVESWEEP_WORKERS:-2}
    restart: unless-stopped
