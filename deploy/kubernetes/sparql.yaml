apiVersion: v1
kind: Service
metadata: {name: sparql}
spec:
  selector: {app.kubernetes.io/name: sparql}
  ports: [{name: http, port: 8000, targetPort: http}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: sparql}
spec:
  serviceName: sparql
  selector:
    matchLabels: {app.kubernetes.io/name: sparql}
  template:
    metadata:
      labels: {app.kubernetes.io/name: sparql}
    spec:
      containers:
        - name: rinf
          args: [serve, sparql, --host, 0.0.0.0]
          envFrom:
            - configMapRef: {name: rinf-settings}
          env:
            - name: RINF_SPARQL_DATABASE_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-roles, key: RINF_SPARQL_DATABASE_PASSWORD}
            - name: RINF_KAFKA_SASL_PASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-secrets, key: RINF_KAFKA_SASL_PASSWORD, optional: true}
            # On the scratch volume: a new pod fills its store from the log.
            - {name: RINF_SPARQL_DIR, value: /tmp/sparql}
          resources:
            requests: {cpu: 100m, memory: 1Gi}
            # The writer, and eight queries at their limit.
            limits: {memory: 10Gi}
