apiVersion: v1
kind: Service
metadata:
  name: leasehold
  labels: { app.kubernetes.io/component: server }
spec:
  # Headless, because the gateway balances between the pods itself.
  clusterIP: None
  selector: { app.kubernetes.io/component: server }
  ports:
    - { name: http, port: 3000, targetPort: http }
