# Alert rules for Prometheus. They expect lifetimed to be scraped as the job "lifetimed".
groups:
  # What lifetimed cannot tell you itself.
  - name: lifetimed-health
    rules:
      - alert: LifetimedDown
        expr: up{job="lifetimed"} == 0 or absent(up{job="lifetimed"})
        for: 5m
        labels: {severity: major}
        annotations:
          summary: lifetimed does not answer, so wear is not being watched. See its log.
      - alert: LifetimedDestinationFailing
        expr: lifetimed_destination_ok == 0 and lifetimed_destination_waiting > 0
        for: 10m
        labels: {severity: major}
        annotations:
          summary: Alarms are not reaching {{ $labels.destination }}. See lifetimectl status.
      - alert: LifetimedReloadRefused
        expr: lifetimed_config_ok == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The config is bad, so the next restart will fail. See lifetimectl status.
      - alert: LifetimedPollsLate
        expr: lifetimed_poll_lag_seconds > 10
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Polls start late. Give the machine more CPU, or poll less often.

  # lifetimed's own alarms, by way of Prometheus. Remove this group if the daemon sends them to
  # Alertmanager itself, which also carries the text.
  - name: lifetimed-alarms
    rules:
      - alert: LifetimedAlarm
        expr: max without (instance) (lifetimed_alarm) == 1
        annotations:
          summary: "{{ $labels.type }} on {{ $labels.resource }}. See lifetimectl alarms."
