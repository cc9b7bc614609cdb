# `waxx deploy ENV` runs the command on each host over ssh, in this order. docs/production.md has the steps.
stage:
  hosts: [] # such as [waxx@stage.example.com]
  command: /srv/waxx/opt/stage/deploy

prod:
  hosts: []
  command: /srv/waxx/opt/prod/deploy
  # ssh: [-p, 2222, -i, /path/to/key]
