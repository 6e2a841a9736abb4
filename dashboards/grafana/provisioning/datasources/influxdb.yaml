# Grafana fills in the variables from its environment. InfluxQL works on InfluxDB 1.x, 2.x and 3.
apiVersion: 1
datasources:
  - name: Wakescope
    uid: wakescope-influxdb # the dashboards repeat this
    type: influxdb
    access: proxy
    url: ${INFLUX_URL}
    jsonData:
      dbName: ${INFLUX_DATABASE}
      httpMode: POST
      timeInterval: 20ms # Grafana's default of 10 s would flatten every signal
      httpHeaderName1: Authorization
    secureJsonData:
      httpHeaderValue1: Token ${INFLUX_TOKEN}
