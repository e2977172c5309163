# Gavel for a team: Postgres, Redis, the API and two workers. Only the API can be reached, on this machine's loopback.
# Put POSTGRES_PASSWORD and REDIS_PASSWORD in a .env file; docs/operations.md has the rest.
x-gavel: &gavel
  build: .
  restart: unless-stopped
  init: true
  stop_grace_period: 30s
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

x-servers: &servers
  DATABASE_URL: postgres://gavel:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}@postgres:5432/gavel
  REDIS_URL: redis://:${REDIS_PASSWORD:?set REDIS_PASSWORD in .env}@redis:6379
  GAVEL_JOB_MEMORY_MB: ${GAVEL_JOB_MEMORY_MB:-}
  GAVEL_JOB_TIMEOUT_S: ${GAVEL_JOB_TIMEOUT_S:-}

services:
  api:
    <<: *gavel
    command: ['serve', '--host', '0.0.0.0', '--port', '8674', '--no-worker', '--no-link']
    environment:
      <<: *servers
      GAVEL_TIMEZONE: ${GAVEL_TIMEZONE:-}
      GAVEL_PUBLIC_URL: ${GAVEL_PUBLIC_URL:-}
      GAVEL_PROXIES: ${GAVEL_PROXIES:-}
      GAVEL_OIDC_ISSUER: ${GAVEL_OIDC_ISSUER:-}
      GAVEL_OIDC_CLIENT_ID: ${GAVEL_OIDC_CLIENT_ID:-}
      GAVEL_OIDC_CLIENT_SECRET: ${GAVEL_OIDC_CLIENT_SECRET:-}
      GAVEL_OIDC_CLIENT_AUTH: ${GAVEL_OIDC_CLIENT_AUTH:-}
      GAVEL_OIDC_TRUSTED_DOMAINS: ${GAVEL_OIDC_TRUSTED_DOMAINS:-}
      GAVEL_SHARED_ACCOUNTS: ${GAVEL_SHARED_ACCOUNTS:-}
      GAVEL_SMTP_URL: ${GAVEL_SMTP_URL:-}
      GAVEL_SMTP_CA: ${GAVEL_SMTP_CA:-}
      GAVEL_MAIL_FROM: ${GAVEL_MAIL_FROM:-}
      GAVEL_MAIL_TO: ${GAVEL_MAIL_TO:-}
      GAVEL_MAIL_DOMAINS: ${GAVEL_MAIL_DOMAINS:-}
      GAVEL_WEBHOOK_URL: ${GAVEL_WEBHOOK_URL:-}
      GAVEL_WEBHOOK_SECRET: ${GAVEL_WEBHOOK_SECRET:-}
      GAVEL_ALERT_DUE_DAYS: ${GAVEL_ALERT_DUE_DAYS:-}
    ports:
      - '127.0.0.1:8674:8674'
    healthcheck:
      test: ['CMD', 'node', '-e', "fetch('http://127.0.0.1:8674/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
      interval: 10s
      start_period: 30s

  worker:
    <<: *gavel
    command: ['worker', '--health-port', '8675']
    environment: *servers
    deploy:
      replicas: 2
    healthcheck:
      test: ['CMD', 'node', '-e', "fetch('http://127.0.0.1:8675/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
      interval: 10s
      start_period: 30s

  postgres:
    image: postgres:17
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: gavel
      POSTGRES_DB: gavel
      POSTGRES_INITDB_ARGS: --wal-segsize=2
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    command: ['postgres', '-c', 'max_wal_size=2GB', '-c', 'max_connections=300']
    volumes:
      - record:/var/lib/postgresql/data
    healthcheck:
      test: ['CMD', 'pg_isready', '--host=127.0.0.1', '--username=gavel']
      interval: 5s
      retries: 12

  # Postgres is the truth, so Redis keeps nothing on disk. BullMQ needs it never to evict a key.
  redis:
    image: redis:7
    restart: unless-stopped
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set REDIS_PASSWORD in .env}
    command: ['redis-server', '--save', '', '--maxmemory-policy', 'noeviction', '--requirepass', '${REDIS_PASSWORD}']
    healthcheck:
      test: ['CMD-SHELL', 'redis-cli ping | grep -q PONG']
      interval: 5s
      retries: 12

volumes:
  record:
