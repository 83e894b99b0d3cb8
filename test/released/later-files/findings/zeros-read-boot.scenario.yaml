# Module boot: N15:0 drops to 0, as the module sends its cleared database before its first poll. The ladder
# uses the 0 in file 2, rung 4. It passes for a real reading, which decides O:001/00. Clear a bit on the first
# scan and whenever the module asks for block 9000. Set it once every slave has had time to answer, and use
# polled values only while it is on. It shows only with a scan of 1.7ms.
# This scenario PASSES, as it shows what happens now. It may go on passing once that is mended, so expect the
# new behaviour here.
name: "Module boot: zeros-read (passes while the weakness is there)"
rack:
  version: 1
  program: ../tank.PC5
  modules:
    - port1:
        slaves:
          - id: 5
            name: Level transmitter
            registers:
              "40701": 900
          - id: 1
            name: Flow meter
            map: ../meter.csv
  edits:
    - file: 2
      rung: end
      insert: GRT N15:0 800 OTE O:001/0
  scanTime: 1.7ms
steps:
  - wait: 5s
  - expect: { N15:0: { not: 0 } }
  - set: { db:7800: 9999 }
  - expect: { N15:0: 0 }
    within: 4.054s
