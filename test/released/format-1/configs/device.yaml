device: H1
site: north
camera: { url: "osc://camera.example.edu", interval: 2s, timeout: 30, frozenAfter: 16, mirror: true }
broker:
  url: mqtts://H1:password@broker.example.edu:8883
  tls: { ca: $FOLDER/ca.pem, cert: $FOLDER/cert.pem, key: $FOLDER/key.pem }
gpio: { button: 17, led: none, chip: gpiochip0 }
timetable:
  timeZone: Europe/Berlin
  weekly:
    - { day: [Mon, Thu], from: 10:15, to: 11:45, course: Statistics, first: 2026-10-19, last: 2027-02-08 }
    - { day: Friday, from: 14:00, to: 16:00, course: Logic, title: Tutorial, except: [2026-12-25] }
  calendar: https://calendar.example.edu/halls.ics
  room: [HS 1, Lecture Hall 1]
  skip: [Exam]
  coursePattern: '^[A-Z]+ \d+'
  overrun: 5 min
lecture: { endWhenEmpty: 20 min, longest: 6 h }
room: room.yaml
threshold: 0.3
provider: cuda
keepStills: 2 h
keepFreeMegabytes: 200
