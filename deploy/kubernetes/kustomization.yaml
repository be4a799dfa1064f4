# Kafka, PostgreSQL, the Ingress and the Secrets rinf-secrets and rinf-roles are yours.
# See docs/operators/index.md#kubernetes.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: rinf

resources:
  - roles.yaml
  - ingest.yaml
  - validation.yaml
  - projection.yaml
  - history.yaml
  - query.yaml
  - sparql.yaml
  - notify.yaml
  - gateway.yaml

patches:
  - path: every-service.yaml
    target: {kind: StatefulSet}
  # Its /metrics needs an administrator's token. Once the Ingress refuses every path that starts so,
  # remove this patch and set RINF_OPEN_METRICS=true below.
  - target: {kind: StatefulSet, name: gateway}
    patch: |-
      - {op: replace, path: /spec/template/metadata/annotations/prometheus.io~1scrape, value: "false"}

images:
  - {name: rinf-register, newName: registry.example.org/rinf-register, newTag: latest}

configMapGenerator:
  - name: rinf-settings
    literals:
      - RINF_KAFKA_BOOTSTRAP=kafka:9092
      # Without an account: each service logs in with its own role.
      - RINF_DATABASE_URL=postgresql://db.example.org/rinf?sslmode=verify-full
      - RINF_PUBLIC_URL=https://register.example.org
      # Your cluster's pod network. X-Forwarded headers are believed from there, so it must hold no clients.
      - FORWARDED_ALLOW_IPS=10.0.0.0/8
      # Once the ConfigMap rinf-catalogue holds extra codes or a later vocabulary:
      # - RINF_EXTRA_CODES=/etc/rinf/catalogue
