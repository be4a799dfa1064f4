# What the services share. They are StatefulSets for the sake of a name that outlasts a restart.
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: every-service}
spec:
  podManagementPolicy: Parallel
  template:
    metadata:
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8000"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: rinf
          image: rinf-register
          ports: [{name: http, containerPort: 8000}]
          env:
            - name: RINF_INSTANCE_ID
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
          # A service waits for PostgreSQL and migrates before it listens.
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 5
            failureThreshold: 120
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 10
            failureThreshold: 6
          # Not /readyz, which fails without Kafka and for one dataset that is held up. Every instance shares
          # those faults, and sign-in, the inbox and the operations page must stay within reach.
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 10
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: scratch, mountPath: /tmp}
            - {name: catalogue, mountPath: /etc/rinf/catalogue, readOnly: true}
      volumes:
        - {name: scratch, emptyDir: {}}
        # Extra codes and a later vocabulary. A ConfigMap holds 1 MiB: put any other volume here for more.
        - {name: catalogue, configMap: {name: rinf-catalogue, optional: true}}
