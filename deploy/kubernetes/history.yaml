apiVersion: v1
kind: Service
metadata: {name: history}
spec:
  selector: {app.kubernetes.io/name: history}
  ports: [{name: http, port: 8000, targetPort: http}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: history}
spec:
  serviceName: history
  selector:
    matchLabels: {app.kubernetes.io/name: history}
  template:
    metadata:
      labels: {app.kubernetes.io/name: history}
    spec:
      containers:
        - name: rinf
          args: [serve, history, --host, 0.0.0.0]
          envFrom:
            - configMapRef: {name: rinf-settings}
          env:
            - name: RINF_HISTORY_DATABASE_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-roles, key: RINF_HISTORY_DATABASE_PASSWORD}
            - name: RINF_KAFKA_SASL_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-secrets, key: RINF_KAFKA_SASL_PASSWORD, optional: true}
          resources:
            requests: {cpu: 100m, memory: 512Mi}
            limits: {memory: 2Gi}
