import { join } from 'node:path';
import type { Build } from '../build.js';
import { errorsIn } from '../configs.js';
import { keep, write } from './files.js';

const DEVICE = `device: H1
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
  coursePattern: '^[A-Z]+ \\d+'
  overrun: 5 min
lecture: { endWhenEmpty: 20 min, longest: 6 h }
room: room.yaml
threshold: 0.3
provider: cuda
keepStills: 2 h
keepFreeMegabytes: 200
`;

const COLLECTOR = `web:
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
`;

/** Configs with every key of the release, and the one that it ships. A new release's keys are added above. */
export async function makeConfigs(release: Build, out: string): Promise<void> {
  const at = (name: string) => join(out, 'configs', name);
  write(at('device.yaml'), DEVICE);
  write(at('collector.yaml'), COLLECTOR);
  keep(join(release.root, 'systemd/device.yaml'), at('shipped-device.yaml'));
  const errors = [
    ...(await errorsIn(release, 'daemon', at('device.yaml'))),
    ...(await errorsIn(release, 'daemon', at('shipped-device.yaml'))),
    ...(await errorsIn(release, 'collector', at('collector.yaml'))),
  ];
  if (errors.length > 0) throw new Error(errors.join('\n'));
}
