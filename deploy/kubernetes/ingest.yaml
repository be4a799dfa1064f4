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
            - secretRef: {name: rinf-secrets}
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            limits: {memory: 1Gi}
