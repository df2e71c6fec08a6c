# lifetimed's config. As it stands it is valid and polls nothing.
# Check it with `lifetimed --check -c FILE`, and apply it with `systemctl reload lifetimed` or SIGHUP.
# lifetimed.yaml(5) lists every setting; the values shown are the defaults, or examples.
# Let only root and the group lifetimed read a file that holds a secret.

database: /var/lib/lifetimed/lifetimed.db

http:
  listen: 127.0.0.1:9470
  # tokens:
  #   - {name: noc, role: admin, token_file: noc.token}

poll:
  state_interval: 60s
  current_interval: 1h

# credentials:
#   default: {version: 2c, community_file: community.txt}
#   core: {version: 3, username: noc, auth_protocol: SHA256, auth_password_file: auth.txt,
#          priv_protocol: AES, priv_password_file: priv.txt}

# models:
#   line-amplifier: {fit: 10000, laser: {bol: 550, threshold: 620, max: 670}}

agents:
# - name: ams-ila-01
#   address: 192.0.2.10
#   credentials: core
#   model: line-amplifier
#   installed: 2019-04-01
#   labels: {link: ams-bru}

# Traps time changes exactly. For port 162, see traps.md.
# traps: {listen: 0.0.0.0:1162}

# Where alarms go. See notify.md, and try it with `lifetimectl alarms --test`.
# notify:
#   - {type: inform, address: 192.0.2.1}
#   - {type: journal}

# Several pollers that share one inventory and one history. See scale.md.
# shard: {index: 0, count: 4}
# postgres: {url_file: postgres.url}
