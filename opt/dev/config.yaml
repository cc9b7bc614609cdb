# docs/settings.md lists every setting. Keep secrets in the environment, never here.
site:
  name: Waxx
  timeZone: UTC
  samples: true

server:
  port: 7777
  watch: true
  debug: true

databases:
  app: embedded # DATABASE_URL overrides this

mail:
  print: true

log:
  requests: file # or stdout, or off
