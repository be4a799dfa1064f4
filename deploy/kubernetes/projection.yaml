apiVersion: v1
kind: Service
metadata: {name: projection}
spec:
  selector: {app.kubernetes.io/name: projection}
  ports: [{name: http, port: 8000, targetPort: http}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: projection}
spec:
  serviceName: projection
  selector:
    matchLabels: {app.kubernetes.io/name: projection}
  template:
    metadata:
      labels: {app.kubernetes.io/name: projection}
    spec:
      containers:
        - name: rinf
          args: [serve, projection, --host, 0.0.0.0]
          envFrom:
            - configMapRef: {name: rinf-settings}
          env:
            - name: RINF_PROJECTION_DATABASE_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-roles, key: RINF_PROJECTION_DATABASE_PASSWORD}
            - name: RINF_KAFKA_SASL_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-secrets, key: RINF_KAFKA_SASL_PASSWORD, optional: true}
          resources:
            requests: {cpu: 100m, memory: 512Mi}
            limits: {memory: 2Gi}
