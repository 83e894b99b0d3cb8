# yaml-language-server: $schema=schemas/rack.schema.json
# The rack that failures.scenario.yaml runs on.
# The suite tests ../tank.PC5 itself: no copy was made. Save each new export over that file, with its
# symbols beside it, or change "program" in rack.yaml. Otherwise it goes on testing the old one.
# rack.yaml is a copy of the keys of rack.yaml, and will not follow changes there.
version: 1
program: ../tank.PC5
edits:
  - { file: 2, rung: end, insert: GRT N15:0 800 OTE O:001/0 }

# Each MVI71-MCM, and the slaves on its lines. Values go by the address on the wire. One that has the
# ladder's name beside it comes from the saved data table, or is made up: put in the plant's own.
modules:
  - name: mcm
    rack: 0
    group: 0
    module: 0
    port1:
      slaves:
        - { id: 5, name: Level transmitter, registers: { 40701: 900 } }
        - { id: 1, name: Flow meter, map: ../meter.csv }
