version: 1
program: tank.PC5
modules:
  - port1:
      slaves:
        - id: 5
          name: Level transmitter
          registers: { 40701: 900 }
        - id: 1
          name: Flow meter
          map: meter.csv
edits:
  - { file: 2, rung: end, insert: GRT N15:0 800 OTE O:001/0 }
