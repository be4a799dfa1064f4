apiVersion: v1
kind: Service
metadata: {name: notify}
spec:
  selector: {app.kubernetes.io/name: notify}
  ports: [{name: http, port: 8000, targetPort: http}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: notify}
spec:
  serviceName: notify
  selector:
    matchLabels: {app.kubernetes.io/name: notify}
  template:
    metadata:
      labels: {app.kubernetes.io/name: notify}
    spec:
      containers:
        - name: rinf
          args: [serve, notify, --host, 0.0.0.0]
          envFrom:
            - configMapRef: {name: rinf-settings}
          env:
            - name: RINF_NOTIFY_DATABASE_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-roles, key: RINF_NOTIFY_DATABASE_PASSWORD}
            - name: RINF_KAFKA_SASL_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-secrets, key: RINF_KAFKA_SASL_PASSWORD, optional: true}
            - name: RINF_SMTP_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-secrets, key: RINF_SMTP_PASSWORD, optional: true}
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            # It holds all the changes of a version: about 4 kB for each element of a track-level network.
            limits: {memory: 4Gi}
