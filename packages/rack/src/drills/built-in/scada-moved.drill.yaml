version: 1
title: SCADA is cut off since it moved to a new room
level: medium
plant: tank.plant.yaml
vary:
  com: { min: 3, max: 9 }
order: >
  SCADA has moved to the new control room, too far for RS-232, so its line was changed to RS-485 with a converter at
  the far end. It has had no answer since. The installer says that the module's jumper was moved, and blames the converter.
lines: [{ port: $scada, interface: rs485 }]
terminal: { com: $com, rslinx: true }
setup:
  - fault: polarity
    port: $scada
suspects: []
hints:
  - Close RSWho, stop RSLinx's driver, and connect with the black cable on COM$com at 57600 8N1, no handshake. Then press A, $scada and B.
  - Bytes arrive twice a second, so the jumper and the cable pass them, but they are no Modbus request. Look at the pins of the cable of port $scada.
  - Plus is landed on minus, which turns every bit upside down. Swap A and B on the cable of port $scada.
clue:
  keys: "$scada"
  screen: ["Responses : 0"]
  leds: { APP: "on" }
cause: >
  A and B were swapped on the new line. SCADA's requests arrived as wrong bytes, which the analyzer shows, and Errors
  Received rose while Responses stayed at 0. A wrong jumper or an open cable would have let no byte through at all.
fix:
  - repair: polarity
    port: $scada
