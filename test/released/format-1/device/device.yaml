device: H1
camera:
  interval: 2s
gpio: none
keepFreeMegabytes: 1
