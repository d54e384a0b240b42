# Two proxies behind a load balancer, in front of a GeoServer that only they can reach.
#
#   export FENCELINE_ADMIN_PASSWORD=… FENCELINE_SECRET=… GEOSERVER_PASSWORD=… POSTGRES_PASSWORD=…
#   docker compose -p fenceline -f config/compose.yaml up --build
#
# Maps are at http://localhost:8000/geoserver, and the console at http://localhost:8001/console/.
# POSTGRES_PASSWORD goes into a URL, so keep it to letters and digits.

x-proxy: &proxy
  build: ..
  restart: unless-stopped
  stop_grace_period: 35s
  networks: [front, back]
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_started }
    geoserver: { condition: service_started }
  environment:
    FENCELINE_UPSTREAM: http://geoserver:8080/geoserver
    FENCELINE_UPSTREAM_USER: admin
    FENCELINE_UPSTREAM_PASSWORD: ${GEOSERVER_PASSWORD:?set GEOSERVER_PASSWORD}
    FENCELINE_DATABASE: postgres://fenceline:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}@postgres/fenceline
    FENCELINE_REDIS: redis://redis
    FENCELINE_ADMIN_PASSWORD: ${FENCELINE_ADMIN_PASSWORD:?set FENCELINE_ADMIN_PASSWORD}
    FENCELINE_SECRET: ${FENCELINE_SECRET:?set FENCELINE_SECRET}
    FENCELINE_TRUSTED_PROXIES: 172.30.0.10

services:
  balancer:
    image: nginx:stable-alpine
    restart: unless-stopped
    depends_on: [proxy1, proxy2]
    ports: ['8000:8000', '127.0.0.1:8001:8001']
    volumes: ['./nginx.conf:/etc/nginx/nginx.conf:ro']
    networks:
      front: { ipv4_address: 172.30.0.10 }

  proxy1: *proxy
  proxy2: *proxy

  # No `ports` here: a published port would be a way around every rule.
  geoserver:
    image: kartoza/geoserver:2.26.2
    restart: unless-stopped
    networks: [back]
    volumes: ['geoserver:/opt/geoserver/data_dir']
    environment:
      GEOSERVER_ADMIN_USER: admin
      GEOSERVER_ADMIN_PASSWORD: ${GEOSERVER_PASSWORD}

  postgres:
    image: postgres:17
    restart: unless-stopped
    networks: [back]
    volumes: ['postgres:/var/lib/postgresql/data']
    environment:
      POSTGRES_USER: fenceline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    healthcheck:
      test: ['CMD', 'pg_isready', '-h', '127.0.0.1', '-U', 'fenceline']
      interval: 2s
      retries: 30

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: ['redis-server', '--save', '', '--maxmemory', '256mb', '--maxmemory-policy', 'allkeys-lru']
    networks: [back]

networks:
  front:
    ipam:
      config: [{ subnet: 172.30.0.0/24, ip_range: 172.30.0.128/25 }]
  back:
    internal: true

volumes:
  geoserver:
  postgres:
