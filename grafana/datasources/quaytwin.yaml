# InfluxQL and a Token header are what InfluxDB 1.8, 2 and 3 have in common. See docs/reference/influxdb.md.
# The variables have no braces, since Grafana would then expand a $ inside their values as well.
apiVersion: 1

datasources:
  - name: quaytwin
    uid: quaytwin
    type: influxdb
    access: proxy
    url: $INFLUX_URL
    jsonData:
      version: InfluxQL
      dbName: $INFLUX_BUCKET
      httpMode: GET
      httpHeaderName1: Authorization
    secureJsonData:
      httpHeaderValue1: Token $INFLUX_TOKEN
