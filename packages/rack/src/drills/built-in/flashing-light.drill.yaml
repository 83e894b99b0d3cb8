version: 1
title: A light on the processor has begun to flash
level: easy
plant: tank.plant.yaml
order: >
  The panel was moved a metre along the wall last night, with the power off. Since then nothing has been polled,
  and a light flashes on the processor, which is in Run. Nobody has touched the program.
setup:
  - fault: backplane
suspects: []
hints:
  - The Rack pane shows the processor's lights. In the Debug pane, press B twice and see which counters move.
  - No block is read or written, and the ladder is as it always was. The transfers are not reaching the module.
  - The module has worked loose. In the Field pane, switch the power off, pull the module, and put it back firmly.
clue:
  leds: { IO: flashing, OK: red }
  keys: B
  screen: ["Read Block Count : 0"]
cause: >
  The move had shaken the module loose. It still had power, but every block transfer timed out, which flashed the
  processor's I/O light. With no configuration, the module never started. A power cycle alone cannot mend that.
fix:
  - repair: module
