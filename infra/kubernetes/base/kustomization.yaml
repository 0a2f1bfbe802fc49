# What every service has. Each service's folder gives it a name and a secret.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [deployment.yaml, service.yaml, disruption-budget.yaml, migration.yaml]
