apiVersion: v1
kind: Service
metadata: {name: query}
spec:
  selector: {app.kubernetes.io/name: query}
  ports: [{name: http, port: 8000, targetPort: http}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: query}
spec:
  serviceName: query
  selector:
    matchLabels: {app.kubernetes.io/name: query}
  template:
    metadata:
      labels: {app.kubernetes.io/name: query}
    spec:
      containers:
        - name: rinf
          args: [serve, query, --host, 0.0.0.0]
          envFrom:
            - configMapRef: {name: rinf-settings}
          env:
            - name: RINF_QUERY_DATABASE_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-roles, key: RINF_QUERY_DATABASE_PASSWORD}
            - name: RINF_KAFKA_SASL_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-secrets, key: RINF_KAFKA_SASL_PASSWORD, optional: true}
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 2Gi}
