# Three NATS servers, three Rankline nodes and nginx, on one machine. See docs/cluster.md.
#   export NATS_PASSWORD=$(openssl rand -hex 16) RANKLINE_WRITE_TOKENS=$(openssl rand -hex 16)
#   docker compose -f deploy/cluster/compose.yaml up --build

x-nats: &nats
  image: nats:2.15-alpine
  command: [--config, /etc/nats/rankline.conf]
  restart: unless-stopped

x-nats-environment: &nats-environment # NATS parses a variable as it does its file, where text that starts with a digit needs quotes.
  NATS_PASSWORD: '"${NATS_PASSWORD:?set it to letters and digits}"'

x-node: &node
  build: ../..
  depends_on: [nats-1, nats-2, nats-3]
  restart: unless-stopped
  # The drain time, and the most that closing takes.
  stop_grace_period: 30s

x-node-environment: &node-environment
  RANKLINE_NATS: nats://rankline:${NATS_PASSWORD}@nats-1:4222,nats://nats-2:4222,nats://nats-3:4222
  RANKLINE_WRITE_TOKENS: ${RANKLINE_WRITE_TOKENS:?set it to a secret}
  RANKLINE_MAX_MEMORY: 1gb
  # A node that is about to stop closes each of nginx's connections after an answer, not in the middle of a request.
  RANKLINE_DRAIN_TIME: 5s
  # More than keepalive_timeout in nginx.conf.
  RANKLINE_KEEP_ALIVE_TIMEOUT: 75s

services:
  nats-1:
    <<: *nats
    environment: { <<: *nats-environment, NATS_NAME: nats-1 }
    volumes: ["./nats.conf:/etc/nats/rankline.conf:ro", "nats-1:/data"]
  nats-2:
    <<: *nats
    environment: { <<: *nats-environment, NATS_NAME: nats-2 }
    volumes: ["./nats.conf:/etc/nats/rankline.conf:ro", "nats-2:/data"]
  nats-3:
    <<: *nats
    environment: { <<: *nats-environment, NATS_NAME: nats-3 }
    volumes: ["./nats.conf:/etc/nats/rankline.conf:ro", "nats-3:/data"]

  general-1:
    <<: *node
    environment: { <<: *node-environment, RANKLINE_DATASETS: "!archive-*" }
  general-2:
    <<: *node
    environment: { <<: *node-environment, RANKLINE_DATASETS: "!archive-*" }
  archive-1:
    <<: *node
    environment: { <<: *node-environment, RANKLINE_DATASETS: "archive-*" }

  nginx:
    image: nginx:1.28-alpine
    depends_on: [general-1, general-2, archive-1]
    restart: unless-stopped
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["./nginx.conf:/etc/nginx/nginx.conf:ro"]

volumes:
  nats-1:
  nats-2:
  nats-3:
