apiVersion: batch/v1
kind: Job
metadata:
  name: leasehold-migrate
  labels: { app.kubernetes.io/component: migration }
spec:
  # A run that is cut short resumes where it stopped.
  backoffLimit: 3
  template:
    metadata:
      labels: { app.kubernetes.io/component: migration }
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      # Kubernetes would otherwise set variables such as LEASEHOLD_CONTROL_PORT for each Service.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      volumes:
        - { name: jwks, secret: { secretName: leasehold-jwks } }
        - { name: tmp, emptyDir: {} }
      containers:
        - name: main
          image: leasehold
          command: [node, dist/tools/cli/src/main.js, migrate, -s, 'dist/apps/$(SERVICE)/src/service.js']
          envFrom:
            - configMapRef: { name: leasehold }
            - secretRef: { name: set-by-each-service }
          env:
            - name: SERVICE
              valueFrom: { fieldRef: { fieldPath: "metadata.labels['app.kubernetes.io/name']" } }
            - { name: LEASEHOLD_JWKS, value: /keys/public/jwks.json }
          volumeMounts:
            - { name: jwks, mountPath: /keys/public, readOnly: true }
            - { name: tmp, mountPath: /tmp }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          resources:
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 1Gi }
