version: 1
title: Readings are frozen, yet the drive takes settings
level: medium
plant: tank.plant.yaml
order: >
  The tank level on the HMI has been frozen since last night, and so has every other reading. Oddly, the new ramp
  time that an operator entered this morning did reach the drive.
lines: [{ port: $port, interface: rs422 }] # two-wire RS-485 has no receive wire of its own
setup:
  - wait: 8s
  - fault: receive-wire
    port: $port
  - set: { N16:2: $(ramp + 10) }
hints:
  - Press $port twice, and compare how Requests and Responses move. A, $port and B start the analyzer; M leaves it.
  - Requests go out, and not one byte comes back. The drive took its ramp time, so it hears them, and the settings are right.
  - The wire that carries the replies is broken. Replace the cable of port $port.
clue:
  keys: "I$(port)M$port$port"
  screen: [-11 -11 -11 -11 -11, Responses]
cause: >
  The receive pair of the RS-422 line on port $port was broken. The slaves heard every request and obeyed the writes, but no reply got
  back, so every command ended in -11. A timeout does not prove that a write was lost.
fix:
  - repair: cable
    port: $port
