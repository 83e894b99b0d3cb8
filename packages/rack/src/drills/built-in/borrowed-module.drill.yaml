version: 1
title: Nothing is polled since the module was lent out
level: medium
plant: tank.plant.yaml
vary:
  com: { min: 3, max: 9 }
order: >
  The workshop borrowed the module over the shutdown, to try out a barcode reader. It is back in its slot with OK green,
  and SCADA can reach it, but no reading comes in from the field. Somebody has left a lead in its debug port.
terminal: { com: $com, cable: straight }
setup:
  - fault: jumper
    port: $port
suspects: []
hints:
  - The lead in the debug port is a straight one, so use the black one, on COM$com at 57600 8N1 with no handshake. Then press I and $port.
  - No slave answers, yet the settings and the cable are as they were. What could the workshop have changed on the module itself?
  - Switch the power off, pull the module, and move the jumper of port $port to RS-485.
clue:
  keys: "I$port"
  screen: [-11 -11 -11 -11 -11]
cause: >
  The workshop had moved the jumper of port $port to RS-232, and the line is RS-485. No screen shows a jumper:
  the module sent its requests as usual, and none reached the line.
fix:
  - repair: jumper
    port: $port
