# kubectl create secret generic rankline --from-literal=write-tokens=...
apiVersion: v1
kind: Service
metadata:
  name: rankline
spec:
  selector: { app: rankline }
  ports: [{ name: http, port: 8080 }]
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: rankline
spec:
  serviceName: rankline
  # More replicas of this would be unrelated services. docs/cluster.md has the way to real ones.
  replicas: 1
  selector:
    matchLabels: { app: rankline }
  template:
    metadata:
      labels: { app: rankline }
    spec:
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, fsGroup: 1000 }
      containers:
        - name: rankline
          image: rankline # where you pushed it
          ports: [{ name: http, containerPort: 8080 }]
          env:
            - name: RANKLINE_WRITE_TOKENS
              valueFrom:
                secretKeyRef: { name: rankline, key: write-tokens }
          resources:
            requests: { cpu: "1", memory: 4Gi }
            limits: { memory: 4Gi }
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 2
          securityContext: { readOnlyRootFilesystem: true, allowPrivilegeEscalation: false }
          volumeMounts: [{ name: data, mountPath: /data }]
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 16Gi }
