# Two daemons on one PostgreSQL, behind nginx. README.md has the steps of the first start.
x-daemon: &daemon
  build:
    context: ..
    dockerfile: docker/Dockerfile
  environment:
    DRUMLIN_DB: postgresql://drumlin@postgres/drumlin
    PGPASSWORD: &password ${POSTGRES_PASSWORD:?set it in docker/.env}
  depends_on:
    postgres:
      condition: service_healthy
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

services:
  postgres:
    # The version in Drumlin's image, whose pg_dump makes the backups.
    image: postgres:15
    command: [postgres, -c, max_connections=200]
    environment:
      POSTGRES_USER: drumlin
      POSTGRES_PASSWORD: *password
    volumes:
      - worlds:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that sets up a new volume already answers on its socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=drumlin]
      interval: 2s
      retries: 60
    restart: unless-stopped

  drumlin-1: *daemon
  drumlin-2: *daemon

  nginx:
    image: nginx:stable
    volumes:
      - ./nginx.conf:/etc/nginx/nginx.conf:ro
    ports:
      - ${PUBLISH:-127.0.0.1:8080}:8080
    depends_on:
      drumlin-1:
        condition: service_healthy
      drumlin-2:
        condition: service_healthy
    restart: unless-stopped

volumes:
  worlds:
