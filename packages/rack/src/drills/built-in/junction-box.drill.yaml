version: 1
title: No readings since a junction box was replaced
level: easy
plant: tank.plant.yaml
vary:
  com: { min: 3, max: 9 }
order: >
  A forklift crushed the junction box between the panel and the tank, and an electrician fitted a new one this morning.
  Every core rings through from end to end, but the HMI has had no reading since.
terminal: { com: $com }
setup:
  - wait: 8s
  - fault: polarity
    port: $port
suspects: []
hints:
  - Connect with the black cable on COM$com, at 57600 8N1 with no handshake. Then press I and $port.
  - Every command ends in -11, so the trouble is common to all the slaves. Look at the pins of the cable of port $port.
  - Plus is landed on minus. Swap A and B on the cable of port $port.
clue:
  keys: "I$port"
  screen: [-11 -11 -11 -11 -11]
cause: >
  A and B were swapped in the new junction box, so the slaves heard every bit upside down and never answered.
  Makers disagree on which wire is A, so go by plus and minus. The cable itself was sound.
fix:
  - repair: polarity
    port: $port
