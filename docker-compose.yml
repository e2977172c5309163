# A Postgres and a Redis for Gavel, on this machine's loopback address only.
# Put POSTGRES_PASSWORD and REDIS_PASSWORD in a .env file; docs/operations.md has the rest.
services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: gavel
      POSTGRES_DB: gavel
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    command: ['postgres', '-c', 'max_wal_size=2GB']
    ports:
      - '127.0.0.1:5432:5432'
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
    ports:
      - '127.0.0.1:6379:6379'
    healthcheck:
      test: ['CMD-SHELL', 'redis-cli ping | grep -q PONG']
      interval: 5s
      retries: 12

volumes:
  record:
