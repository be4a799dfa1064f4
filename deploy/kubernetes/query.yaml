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
            - secretRef: {name: rinf-secrets}
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 2Gi}
