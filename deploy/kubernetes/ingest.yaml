apiVersion: v1
kind: Service
metadata: {name: ingest}
spec:
  selector: {app.kubernetes.io/name: ingest}
  ports: [{name: http, port: 8000, targetPort: http}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: ingest}
spec:
  serviceName: ingest
  selector:
    matchLabels: {app.kubernetes.io/name: ingest}
  template:
    metadata:
      labels: {app.kubernetes.io/name: ingest}
    spec:
      containers:
        - name: rinf
          args: [serve, ingest, --host, 0.0.0.0]
          envFrom:
            - configMapRef: {name: rinf-settings}
          env:
            - name: RINF_INGEST_DATABASE_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-roles, key: RINF_INGEST_DATABASE_PASSWORD}
            - name: RINF_KAFKA_SASL_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-secrets, key: RINF_KAFKA_SASL_PASSWORD, optional: true}
            - name: RINF_SMTP_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-secrets, key: RINF_SMTP_PASSWORD, optional: true}
            - name: RINF_ADMIN_TOKEN
              valueFrom:
                secretKeyRef: {name: rinf-secrets, key: RINF_ADMIN_TOKEN, optional: true}
            - name: RINF_OIDC_CLIENT_SECRET
              valueFrom:
                secretKeyRef: {name: rinf-secrets, key: RINF_OIDC_CLIENT_SECRET, optional: true}
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            limits: {memory: 1Gi}
