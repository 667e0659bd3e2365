# Publishes the broker's port for workers on other machines, and demands a token for that.
#
#   docker compose -f docker-compose.yml -f docker/open.yml up --build --exit-code-from coordinator

services:
  nats:
    ports: ["${CURVESWEEP_PUBLISH:-4222}:4222"]
  coordinator:
    environment:
      CURVESWEEP_TOKEN: ${CURVESWEEP_TOKEN:?an open port needs a token, so set CURVESWEEP_TOKEN to a long random word}
