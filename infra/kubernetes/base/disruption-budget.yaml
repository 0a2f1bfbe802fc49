apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: leasehold
  labels: { app.kubernetes.io/component: server }
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/component: server }
