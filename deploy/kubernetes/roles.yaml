# Sets up the services' database roles. It is the only pod that has the account of the database's owner.
apiVersion: batch/v1
kind: Job
metadata: {name: roles}
spec:
  # A Job cannot be changed, so it goes away, and the next apply runs it anew.
  ttlSecondsAfterFinished: 120
  template:
    spec:
      restartPolicy: OnFailure
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: rinf
          image: rinf-register
          args: [roles]
          envFrom:
            - secretRef: {name: rinf-roles}
          env:
            - name: RINF_DATABASE_URL
              valueFrom:
                secretKeyRef: {name: rinf-secrets, key: RINF_DATABASE_URL}
            - name: PGPASSWORD
              valueFrom:
                secretKeyRef: {name: rinf-secrets, key: PGPASSWORD, optional: true}
          resources:
            requests: {cpu: 100m, memory: 128Mi}
            limits: {memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
