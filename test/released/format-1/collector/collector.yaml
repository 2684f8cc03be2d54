web:
  url: https://tafelbild.example.edu
homeAssistant: true
