apiVersion: 1
providers:
  - name: Wakescope
    folder: Wakescope
    type: file
    options:
      path: /etc/grafana/wakescope
