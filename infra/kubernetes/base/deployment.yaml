apiVersion: apps/v1
kind: Deployment
metadata:
  name: leasehold
  labels: { app.kubernetes.io/component: server }
spec:
  replicas: 2
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: { app.kubernetes.io/component: server }
  template:
    metadata:
      labels: { app.kubernetes.io/component: server }
    spec:
      terminationGracePeriodSeconds: 40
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
          command: [node, 'dist/apps/$(SERVICE)/src/main.js']
          envFrom:
            - configMapRef: { name: leasehold }
            - secretRef: { name: set-by-each-service }
          env:
            - name: SERVICE
              valueFrom: { fieldRef: { fieldPath: "metadata.labels['app.kubernetes.io/name']" } }
            - { name: LEASEHOLD_JWKS, value: /keys/public/jwks.json }
            - name: POD_IP
              valueFrom: { fieldRef: { fieldPath: status.podIP } }
            - { name: LEASEHOLD_SERVICE_URL, value: 'http://$(POD_IP):3000' }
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
          ports:
            - { name: http, containerPort: 3000 }
          startupProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: { path: /health/live, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /health/ready, port: http }
            periodSeconds: 3
            timeoutSeconds: 3
