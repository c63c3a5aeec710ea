# A study in eight shards, as an Indexed Job. It is untested. It assumes an image of yours with quaytwin
# and sh, a volume that all pods can write, and Kubernetes 1.29 or later. The Job's index counts from 0,
# so the command adds 1. Afterwards, run "quaytwin merge /data/shards" wherever the volume is mounted.
apiVersion: batch/v1
kind: Job
metadata:
  name: study
spec:
  completionMode: Indexed
  completions: 8
  parallelism: 8
  backoffLimitPerIndex: 2   # a shard with a failed replication does not stop the others
  template:
    spec:
      restartPolicy: Never
      containers:
        - name: shard
          image: your-image-with-quaytwin
          command: [sh, -c]
          args:
            - >-
              i=`expr $JOB_COMPLETION_INDEX + 1`;
              exec quaytwin compare /data/port.toml --shard $i/8 --out /data/shards/$i --workers 2
          resources:
            requests: { cpu: "2" }
          volumeMounts:
            - { name: data, mountPath: /data }
      volumes:
        - name: data
          persistentVolumeClaim: { claimName: study }
