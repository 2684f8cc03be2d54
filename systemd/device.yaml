# The settings of one hall's device. After a change: sudo tafelbild doctor && sudo systemctl restart tafelbild
# Times carry their unit: 2 s, 20 min, 6 h, 7 days. A relative path starts from this file's folder.

# The hall's name and site, as `tafelbild enrol` printed them. Without a name, this machine's is taken.
device: H1
site: campus

camera:
  # osc://192.168.1.1, rpicam:, gphoto2:, v4l2:/dev/video0, rtsp://…, http://…, command:…, watch:PATH or folder:PATH
  url: "rpicam:"
  # After this long a still counts as hung. Each kind of camera has its own default.
  # timeout: 30 s
  # So many identical stills in a row are a fault. 0 allows any number.
  # frozenAfter: 16
  # Whether the camera shows the room mirrored.
  mirror: false
  # `tafelbild doctor` names the shortest that this board can hold.
  interval: 2 s

broker:
  # tls: { ca: /etc/tafelbild/ca.pem }
  # As `tafelbild enrol` printed it.
  url: mqtt://collector.example:1883

# BCM numbers on a Raspberry Pi, or `none`. On other boards, name the chip and give its line numbers.
gpio:
  # chip: gpiochip0
  button: 17
  led: 27

# Where the aiming page listens while it is open. With 127.0.0.1, only an SSH tunnel reaches it.
# aiming: { host: 0.0.0.0, port: 8360 }

timetable:
  # Without it, this machine's zone is taken.
  # timeZone: Europe/Berlin
  # weekly:
  #   - { day: Monday, from: 10:15, to: 11:45, course: Statistics, first: 2026-10-19, last: 2027-02-08 }
  # An iCalendar feed or file, this hall's names in it, and words in the titles of events that are not recorded.
  # calendar: https://university.example/halls.ics
  # room: [HS 1, Lecture Hall 1]
  # skip: [Exam]
  # How long a scheduled lecture goes on past its end.
  overrun: 0 min

# How a lecture ends that is not in the timetable, if nobody stops it.
lecture:
  endWhenEmpty: 20 min
  longest: 6 h

# Whether students see the boards as they are written, slips included. With false, only finished pages leave the hall.
live: true

# Stills show the audience. With 0 they are deleted once used; otherwise they stay on this device for so long.
keepStills: 0
# With less room on the disk, kept stills are deleted and the device reports it.
keepFreeMegabytes: 200

# A room from `tafelbild calibrate`, to use instead of surveying in each lecture.
# room: room.yaml
# Scenes of less interest than this, from 0 to 1, are not sent.
# threshold: 0.3
# An execution provider of ONNX Runtime. If it is missing, the daemon says so and uses the CPU.
# provider: cuda
