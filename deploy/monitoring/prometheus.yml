global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: rinf
    static_configs:
      - targets:
          - ingest:8000
          - validation:8000
          - projection:8000
          - history:8000
          - query:8000
          - sparql:8000
          - notify:8000
          - gateway:8000
