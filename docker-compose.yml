# The demo with InfluxDB, Grafana and Mosquitto. Copy .env.example to .env and fill it in, run
# `docker compose up`, and open http://127.0.0.1:3000.
services:
  wakescope:
    build: .
    command: [demo, dic, --rig, /etc/wakescope/rig.yaml]
    init: true
    stop_grace_period: 30s
    environment:
      TMPDIR: /data # where the demo records
      INFLUX_TOKEN: ${INFLUX_TOKEN:?copy .env.example to .env and fill it in}
      MQTT_PASSWORD: ${MQTT_PASSWORD:?copy .env.example to .env and fill it in}
      WAKESCOPE_TOKEN: ${WAKESCOPE_TOKEN:?copy .env.example to .env and fill it in}
    ports: ["127.0.0.1:8080:8080"]
    volumes:
      - ./docker/rig.yaml:/etc/wakescope/rig.yaml:ro
      - wakescope:/data
    depends_on:
      influxdb: { condition: service_healthy }
      mosquitto: { condition: service_healthy }
    healthcheck:
      # Healthy once the run has had time to reach InfluxDB, so that Grafana's run selector has it.
      test:
        - CMD
        - node
        - --input-type=module
        - --eval
        - >-
          const response = await fetch("http://127.0.0.1:8080/api/status?token=" + encodeURIComponent(process.env.WAKESCOPE_TOKEN));
          process.exit((await response.json()).time > 2 ? 0 : 1);
      interval: 5s
      retries: 12

  influxdb:
    image: influxdb:2.9.1
    environment:
      DOCKER_INFLUXDB_INIT_MODE: setup
      DOCKER_INFLUXDB_INIT_USERNAME: admin
      DOCKER_INFLUXDB_INIT_PASSWORD: ${INFLUX_PASSWORD:?copy .env.example to .env and fill it in}
      DOCKER_INFLUXDB_INIT_ADMIN_TOKEN: ${INFLUX_TOKEN}
      DOCKER_INFLUXDB_INIT_ORG: lab
      DOCKER_INFLUXDB_INIT_BUCKET: wakescope
      # So that the demo cannot fill the disk. Remove it before you store real runs.
      DOCKER_INFLUXDB_INIT_RETENTION: 24h
    ports: ["127.0.0.1:8086:8086"]
    volumes:
      - influxdb:/var/lib/influxdb2
      - influxdb-config:/etc/influxdb2
    healthcheck:
      test: [CMD, influx, ping, --host, "http://127.0.0.1:8086"]
      interval: 5s
      retries: 24

  grafana:
    image: grafana/grafana:13.1.3
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?copy .env.example to .env and fill it in}
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_DASHBOARDS_MIN_REFRESH_INTERVAL: 1s
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/wakescope/mowito-dic-signals.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      INFLUX_URL: http://influxdb:8086
      INFLUX_DATABASE: wakescope
      INFLUX_TOKEN: ${INFLUX_TOKEN}
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./dashboards/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./dashboards/grafana/json:/etc/grafana/wakescope:ro
      - grafana:/var/lib/grafana
    depends_on:
      wakescope: { condition: service_healthy }
    healthcheck:
      test: [CMD, wget, --quiet, --spider, "http://127.0.0.1:3000/api/health"]
      interval: 5s
      retries: 24

  mosquitto:
    image: eclipse-mosquitto:2.0.22
    command:
      - sh
      - -c
      - >-
        rm -f /mosquitto/data/passwords &&
        mosquitto_passwd -b -c /mosquitto/data/passwords wakescope "$$MQTT_PASSWORD" &&
        chown mosquitto:mosquitto /mosquitto/data/passwords &&
        exec mosquitto -c /etc/wakescope/mosquitto.conf
    environment:
      MQTT_PASSWORD: ${MQTT_PASSWORD}
    ports: ["127.0.0.1:1883:1883"]
    volumes:
      - ./docker/mosquitto.conf:/etc/wakescope/mosquitto.conf:ro
      - mosquitto:/mosquitto/data
    healthcheck:
      test: [CMD-SHELL, 'mosquitto_pub -h 127.0.0.1 -u wakescope -P "$$MQTT_PASSWORD" -t health -n']
      interval: 5s
      retries: 12

volumes:
  wakescope:
  influxdb:
  influxdb-config:
  grafana:
  mosquitto:
