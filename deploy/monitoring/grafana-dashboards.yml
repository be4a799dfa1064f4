apiVersion: 1
providers:
  - name: rinf
    type: file
    options: {path: /etc/grafana/dashboards}
