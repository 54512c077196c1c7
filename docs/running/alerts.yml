# Prometheus alert rules for Presspass. The thresholds are starting points: tune them to your traffic.
groups:
  - name: presspass
    rules:
      - alert: PresspassDown
        expr: up{job="presspass"} == 0
        for: 2m
        annotations:
          summary: An instance does not answer.
      - alert: PresspassDeliveriesFail
        expr: sum by (channel) (increase(presspass_deliveries_total{result="failed"}[10m])) > 0
        for: 10m
        annotations:
          summary: Messages by {{ $labels.channel }} are failing. Run presspass doctor.
      - alert: PresspassKeyCloned
        expr: sum(increase(presspass_events_total{outcome="FACTOR_SUSPENDED"}[15m])) > 0
        annotations:
          summary: A security key was suspended as a clone.
      - alert: PresspassRefusalsRise
        expr: >
          sum by (outcome) (increase(presspass_events_total{outcome=~"LOCKOUT|RISK_DENY"}[15m]))
          > 5 + 3 * sum by (outcome) (increase(presspass_events_total{outcome=~"LOCKOUT|RISK_DENY"}[1d])) / 96
        annotations:
          summary: "{{ $labels.outcome }} is over three times as frequent as in the last day."
      - alert: PresspassCredentialStuffing
        expr: >
          sum(increase(presspass_unknown_address_sign_ins_total[15m]))
          > 50 + 3 * sum(increase(presspass_unknown_address_sign_ins_total[1d])) / 96
        annotations:
          summary: Passwords are being tried for many addresses that have no account, as from a stolen list.
      - alert: PresspassCapHit
        expr: sum by (cap) (increase(presspass_caps_hit_total[15m])) > 0
        for: 15m
        annotations:
          summary: Work is being refused at {{ $labels.cap }}.
