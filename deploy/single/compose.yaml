# RANKLINE_WRITE_TOKENS=... docker compose -f deploy/single/compose.yaml up
services:
  rankline:
    build: ../..
    image: rankline
    restart: unless-stopped
    ports: ["8080:8080"]
    environment:
      RANKLINE_WRITE_TOKENS: ${RANKLINE_WRITE_TOKENS:?set it to a long random secret}
    volumes: ["data:/data"]
    mem_limit: 4g
    stop_grace_period: 30s
volumes:
  data:
