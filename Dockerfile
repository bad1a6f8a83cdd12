# Any image with Node 20.19 or later, npm, a shell and flock will do.
ARG BASE_IMAGE=node:24-slim

FROM ${BASE_IMAGE} AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY scripts scripts
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM ${BASE_IMAGE}
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json LICENSE ./
COPY test/determinism/scenarios test/determinism/scenarios
RUN ln -s /app/dist/cli/main.js /usr/local/bin/rankline && mkdir /data && chown 1000:1000 /data

# Numeric, so that Kubernetes can tell that it is not root.
USER 1000:1000
ENV NODE_ENV=production RANKLINE_HOST=0.0.0.0 RANKLINE_DATA_DIR=/data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=2m \
  CMD ["node", "-e", "const port = Number(process.env.RANKLINE_PORT) || process.env.PORT || 8080; fetch('http://127.0.0.1:' + port + '/readyz').then((answer) => process.exit(answer.ok ? 0 : 1), () => process.exit(1))"]

# No shell in between, so that SIGTERM reaches the service.
ENTRYPOINT ["rankline"]
CMD ["serve"]
