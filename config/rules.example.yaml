# A rule file: policy that is kept in git.
#
#   FENCELINE_SEED=config/rules.example.yaml fenceline serve    fills a new store with it
#   fenceline import --replace config/rules.example.yaml        makes a store's rules equal to it
#
# Every part is optional. A misspelt key is an error.

groups: [STAFF, FIELD, EDITOR]

# A user without a password cannot log in with one. Set it over the admin API, or put the
# passwordHash from a backup here.
users:
  - name: ann
    groups: [STAFF, EDITOR]
  - name: ben
    groups: [FIELD]

# The fields are those of the embedded GeoFence API, and one that is left out matches anything.
# Rules count in the order of this list, unless they give a priority. The first ALLOW or DENY
# that matches decides, and what no rule allows is denied.
rules:
  - roleName: EDITOR
    workspace: topp
    layer: tasmania_roads
    access: ALLOW
    layerDetails:
      cqlFilterWrite: TYPE <> 'highway'

  - service: WFS
    request: Transaction
    access: DENY

  - roleName: STAFF
    access: ALLOW

  # A LIMIT narrows the ALLOW that follows it, and grants nothing by itself.
  - roleName: FIELD
    workspace: topp
    access: LIMIT
    limits:
      allowedArea: SRID=4326;POLYGON ((-110 30, -90 30, -90 45, -110 45, -110 30))
      spatialFilterType: CLIP

  - roleName: FIELD
    workspace: topp
    layer: states
    access: ALLOW
    layerDetails:
      cqlFilterRead: PERSONS > 1000000
      allowedStyles: [polygon]
      defaultStyle: polygon
      # An attribute that is not listed is hidden, the geometry too.
      attributes:
        - { name: the_geom, accessType: READONLY }
        - { name: STATE_NAME, accessType: READONLY }

# Admin rules are stored for GeoFence's scripts and backups, and grant nothing: this one does not
# let EDITOR configure the workspace.
adminRules:
  - { roleName: EDITOR, workspace: topp, access: ADMIN }

# GeoServer's own rules, which must pass as well. YAML needs quotes around a leading *.
acl:
  catalogMode: HIDE
  layers:
    '*.*.r': '*'
    '*.*.w': EDITOR
  services:
    wps.*: [STAFF]
