# The sample's program with one more rung, which sounds an alarm when the tank is nearly full.
program: ../sample/sample.PC5
edits:
  - { file: 7, rung: 3, insert: "GRT TANK_LEVEL 950 OTE O:003/0" }
