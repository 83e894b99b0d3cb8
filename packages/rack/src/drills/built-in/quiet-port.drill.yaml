version: 1
title: Nothing is polled since the radios were taken out
level: medium
plant: tank.plant.yaml
order: >
  The radio link to the tank was replaced by an RS-232 cable today. The installers have tested every core of it, but
  the HMI has had no reading since, and the port's light never blinks.
lines: [{ port: $port, interface: rs232 }]
setup:
  - set: { N10:$(words + 13): 1 }
  - wait: 8s
  - fault: cts-low
    port: $port
suspects: []
hints:
  - Press I, then $port. The code is not -11, so this is no timeout of a slave.
  - Error -1 means that the port waited for CTS and sent nothing. The radio used to raise it. Read screen $(5 + port).
  - Use CTS Line is still 1. Set N10:$(words + 13) to 0, then warm boot with W.
clue:
  keys: "I$(port)M$(5 + port)"
  screen: [-1 -1 -1, "Use CTS Line : 1"]
cause: >
  The port was still set to wait for CTS, in N10:$(words + 13), and the new cable has no CTS wire. It sent nothing, and gave -1.
  Turning the handshake off mends it, and so does a cable that loops RTS back to CTS.
fix:
  - set: { N10:$(words + 13): 0 }
  - keys: WY
