# fenceline serve --config config/fenceline.example.yaml
#
# docs/reference/configuration.md lists every setting. Each is also a variable, which wins over this file:
# upstreamPassword is FENCELINE_UPSTREAM_PASSWORD. Prefer variables for secrets.

# One GeoServer, or all nodes of a cluster. Nothing but Fenceline may be able to reach them.
upstream:
  - http://127.0.0.1:8080/geoserver

# With a GeoServer administrator, the catalog is read over REST. Without, from the OGC services.
# upstreamUser: admin
# upstreamPassword: change-me

# Who GeoServer sees: anonymous, service, header or caller.
forwardAs: anonymous

# Use 0.0.0.0 to serve other machines, and keep the admin port to yourself.
host: 127.0.0.1
adminHost: 127.0.0.1
port: 8000
adminPort: 8001
# tlsCert: cert.pem
# tlsKey: key.pem
# workers: auto

# Behind a load balancer: the address that clients use, and whose X-Forwarded-For to believe.
# publicUrl: https://maps.example/geoserver
# trustedProxies: [10.0.0.0/8]

# For web maps on other sites.
# corsOrigins: [https://app.example]

# A file for one proxy; PostgreSQL, and optionally Redis, for several. Paths are relative to this file.
database: fenceline.db
# database: postgres://fenceline@db/fenceline
# redis: redis://cache:6379

# Without it, a password for the user admin is made up and printed at the first start.
# adminPassword: change-me

# Users, groups and rules for a store that is still empty.
# seed: rules.example.yaml

# Logins other than the stored users: see docs/reference/configuration.md.
# geoserverLogin: on
# oidcIssuer: https://login.example/realms/maps
# jwtAudience: fenceline

logLevel: info
# auditFile: audit.log
