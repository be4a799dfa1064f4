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
            - secretRef: {name: rinf-secrets}
          resources:
            requests: {cpu: 100m, memory: 512Mi}
            limits: {memory: 2Gi}
