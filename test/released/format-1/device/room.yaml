# A room for Tafelbild. Correct it as you like: whatever is listed under surfaces goes into the notebook.
# Corners are [x, y] in pixels of a still, clockwise from the top left. An aspect is width over height.
format: 1
size: [1280, 720]
lens:
  kind: flat
  fov: 65
mirror: false
surfaces:
  - name: board-1
    kind: board
    corners: [[114.3, 185.6], [689, 183.2], [689.4, 434.2], [114, 433.4]]
  - name: screen-1
    kind: screen
    corners: [[766.3, 121.9], [1189.7, 119.7], [1189.7, 357.7], [766.2, 357.7]]
    aspect: 1.778
stage: [[0, 0], [1280, 0], [1280, 720], [0, 720]]
