web:
  host: 0.0.0.0
  port: 8443
  url: https://tafelbild.example.edu:8443
  tls: { cert: $FOLDER/cert.pem, key: $FOLDER/key.pem }
  proxies: [192.0.2.1, 192.0.2.0/24]
  requestsPerMinute: 6000
mqtt:
  host: 0.0.0.0
  port: 8883
  tls: { cert: $FOLDER/cert.pem, key: $FOLDER/key.pem }
broker:
  url: mqtts://collector:password@broker.example.edu:8883
  tls: { ca: $FOLDER/ca.pem, cert: $FOLDER/cert.pem, key: $FOLDER/key.pem }
sites: [north, south]
hallMessagesPerMinute: 12000
holdNewCourses: true
retentionDays: 180
silentAfterSeconds: 300
recogniseText: false
scripts:
  folder: $FOLDER
  skeleton: $FOLDER
  allow: { weekly-digest.mjs: lecturer }
  onNotebook: [weekly-digest.mjs]
  timeoutSeconds: 60
  maxOutputKilobytes: 1024
homeAssistant: true
notifications:
  - { type: ntfy, url: "https://ntfy.example.edu/halls", token: tk_example, events: [hall], course: Logic, held: true }
  - { type: webhook, url: "https://lms.example.edu/hook", secret: a phrase, events: [scene], course: Logic, held: true }
  - { type: mqtt, events: [notebook], course: Logic, held: false }
