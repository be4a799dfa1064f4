# Each rule has an entry in docs/operators/monitoring.md#runbook.
groups:
  - name: rinf
    rules:
      - alert: ServiceDown
        expr: >-
          up{job="rinf"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer."
          runbook: docs/operators/monitoring.md#servicedown
      - alert: ServerErrors
        expr: >-
          sum by (service) (rate(rinf_http_requests_total{status=~"5.."}[5m]))
          / sum by (service) (rate(rinf_http_requests_total[5m])) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.service }} fails more than 5% of its requests."
          runbook: docs/operators/monitoring.md#servererrors
      - alert: ConsumerUnhealthy
        expr: >-
          min by (consumer) (rinf_consumer_healthy) == 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.consumer }} is not reading the log, or is stuck on a dataset."
          runbook: docs/operators/monitoring.md#consumerunhealthy
      - alert: DatasetHeldUp
        expr: >-
          rinf_consumer_held_up_since_seconds{transient="false"}
          or (time() - rinf_consumer_held_up_since_seconds{transient="true"} > 120)
        labels: {severity: critical}
        annotations:
          summary: >-
            {{ $labels.consumer }} keeps failing on {{ $labels.dataset }} with {{ $labels.cause }}.
            Its trace is {{ $labels.trace_id }}.
          runbook: docs/operators/monitoring.md#datasetheldup
      - alert: ConsumerStuck
        expr: >-
          max by (consumer) (rinf_consumer_oldest_pending_seconds) > 600
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "An event has waited over ten minutes for {{ $labels.consumer }}."
          runbook: docs/operators/monitoring.md#consumerstuck
      - alert: ConsumerFallingBehind
        expr: >-
          sum by (consumer) (rinf_consumer_lag) > 1000
          and sum by (consumer) (delta(rinf_consumer_lag[10m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The lag of {{ $labels.consumer }} is large and growing."
          runbook: docs/operators/monitoring.md#consumerfallingbehind
      - alert: ConsumerRetrying
        expr: >-
          sum by (instance) (rate(rinf_consumer_retries_total[5m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} keeps retrying events."
          runbook: docs/operators/monitoring.md#consumerretrying
      - alert: UnreadableRecords
        expr: >-
          sum by (instance) (increase(rinf_unreadable_records_total[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has passed over a record that it cannot read."
          runbook: docs/operators/monitoring.md#unreadablerecords
      - alert: OutboxNotEmptying
        expr: >-
          min_over_time(rinf_outbox_pending[10m]) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Events of {{ $labels.instance }} do not reach Kafka."
          runbook: docs/operators/monitoring.md#outboxnotemptying
      - alert: TopicUnsafe
        expr: >-
          max by (topic, check) (rinf_topic_problem{severity="error"}) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The topic {{ $labels.topic }} fails the check {{ $labels.check }}."
          runbook: docs/operators/monitoring.md#topicunsafe
      - alert: DeliveriesFailed
        expr: >-
          max(rinf_deliveries_failed) > max(rinf_deliveries_failed offset 1h)
        labels: {severity: warning}
        annotations:
          summary: "More alerts have failed their last attempt at delivery."
          runbook: docs/operators/monitoring.md#deliveriesfailed
