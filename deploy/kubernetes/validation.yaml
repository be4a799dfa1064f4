apiVersion: v1
kind: Service
metadata: {name: validation}
spec:
  selector: {app.kubernetes.io/name: validation}
  ports: [{name: http, port: 8000, targetPort: http}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: validation}
spec:
  serviceName: validation
  selector:
    matchLabels: {app.kubernetes.io/name: validation}
  template:
    metadata:
      labels: {app.kubernetes.io/name: validation}
    spec:
      containers:
        - name: rinf
          args: [serve, validation, --host, 0.0.0.0]
          envFrom:
            - configMapRef: {name: rinf-settings}
          env:
            - name: RINF_VALIDATION_DATABASE_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-roles, key: RINF_VALIDATION_DATABASE_PASSWORD}
            - name: RINF_KAFKA_SASL_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-secrets, key: RINF_KAFKA_SASL_PASSWORD, optional: true}
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {memory: 4Gi}
