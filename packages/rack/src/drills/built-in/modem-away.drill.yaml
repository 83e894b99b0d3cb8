version: 1
title: A stopgap cable for a modem does not work
level: medium
plant: tank.plant.yaml
order: >
  SCADA's modem has gone for repair, and a cable made up on site joins the computer to the module for now. SCADA gets
  no answer. The modem comes back on Friday, when you will be away, so leave its port set up for the modem, which needs hardware handshaking.
lines: [{ port: $scada, interface: rs232 }]
setup:
  - set: { N10:$(scadaWords + 13): 1 }
  - fault: cts-low
    port: $scada
checks:
  - name: The port is still set up for the modem
    steps:
      - expect: { N10:$(scadaWords + 13): 1 }
suspects: []
hints:
  - Press $scada twice for the status of the SCADA port. Responses counts the messages that it hears, and Requests those that it sends.
  - The port hears SCADA and never replies. Screen $(5 + scada) shows that it waits for CTS, which the modem used to raise. Look at the pins of the cable of port $scada.
  - Pins 7 and 8 are open. Jumper RTS to CTS on the cable of port $scada.
clue:
  keys: "$scada$(5 + scada)"
  screen: ["running (slave)", "Requests : 0", "Use CTS Line : 1"]
cause: >
  Port $scada has Use CTS Line on for its modem, and the stopgap cable had only three wires. The module heard each request,
  waited for CTS, and never sent its reply. With pin 7 jumpered to pin 8, its own RTS raises CTS.
fix:
  - repair: rts-cts
    port: $scada
