version: 1
title: The new SCADA computer gets no answer
level: easy
plant: tank.plant.yaml
vary:
  com: { min: 3, max: 9 }
order: >
  The SCADA computer was replaced today, along with all of its leads. Its driver has the old settings, and reports
  a timeout on every request. The panel's own HMI is fine. You have the laptop that was last used to program the PLC.
terminal: { com: $com, rslinx: true }
setup:
  - fault: straight-cable
    port: $scada
suspects: []
hints:
  - RSLinx holds COM$com. Close RSWho, stop the driver, and connect with the black cable at 57600 8N1, no handshake. Then press $scada.
  - The SCADA port has not received one byte, not even a bad one. Look at the pins of the cable of port $scada.
  - Both ends send on pin 3, so the cable must cross pins 2 and 3. Swap them on the cable of port $scada.
clue:
  keys: "$scada"
  screen: ["Responses : 0", "Errors Received : 0"]
cause: >
  The new lead on port $scada was a straight one. The module and a computer both send on pin 3 and listen on pin 2,
  so they need a null-modem cable. With no byte arriving, the module had no error to show.
fix:
  - repair: null-modem
    port: $scada
