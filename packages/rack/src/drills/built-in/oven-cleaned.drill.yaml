version: 1
title: The oven has not started since a panel clean-up
level: hard
plant: oven.plant.yaml
order: >
  Every card in the oven's rack was taken out and blown clean during the shutdown. Since the power came back, the
  module's OK light has been red, and the temperature on the HMI has not moved. Nothing in the processor was changed.
setup:
  - wait: 5s
  - fault: disk
  - power: cycle
suspects: []
hints:
  - Press C and B. The module has no configuration, and is counting failures as it waits for block transfers, which this ladder never makes.
  - A module knows that it is on side-connect from a file on its drive C. Esc and Y exit to DOS, where DIR lists that drive.
  - Drive C is the Compact Flash card. Switch the power off, pull the module, and seat the card.
clue:
  leds: { OK: red }
  keys: "\eYDIR\r"
  screen: [Not ready reading drive C]
cause: >
  The Compact Flash card had come half out of its socket. Without SC_DATA.TXT the module knew nothing of side-connect,
  and waited for block transfers that this ladder never makes.
fix:
  - repair: disk
