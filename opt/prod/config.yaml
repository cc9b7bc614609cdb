# docs/settings.md lists every setting. WAXX_SECRET must be set in the environment.
site:
  name: Waxx
  # url: https://example.com
  timeZone: UTC

server:
  port: 7777
  workers: auto # one for each core
  # proxies: [loopback] # behind nginx on this machine

databases:
  app: embedded # DATABASE_URL overrides this

# mail: # WAXX_SMTP_URL names the server
#   from: Waxx <site@example.com>
#   errors: you@example.com

log:
  requests: file # or stdout, or off
