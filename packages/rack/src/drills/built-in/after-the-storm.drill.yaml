version: 1
title: Everything is frozen since a thunderstorm
level: hard
plant: tank.plant.yaml
order: >
  Lightning struck the tank farm last night. The processor is in Run, but every reading is frozen and SCADA gets no answer.
  The night shift has cycled the power twice. The stores have a spare for every part.
setup:
  - wait: 8s
  - fault: hardware
suspects: []
hints:
  - Watch the module's lights for a few seconds, and compare them with the notes in the Job pane.
  - Three lights that blink together mean that the module has failed. Switch the power off, pull it, and change it for a spare.
  - A spare comes with both jumpers on RS-232. Before it goes in, move the jumper of port $port to RS-485.
clue:
  leds: { OK: blinking, APP: blinking, BP: blinking }
cause: >
  The module had failed, which it shows by blinking APP, BP and OK once a second. A spare needs no setting up, since the
  ladder sends its configuration, but its jumpers must match the lines: port $port is RS-485.
fix:
  - repair: spare
  - repair: jumper
    port: $port
