# Backplane dead: N15:0 freezes, and no coil or output notices in 60s. The ladder goes on using it in file 2,
# rung 4. The last reading goes on deciding O:001/00: whatever it has started runs on. Run a timer that each
# new status block resets. While it is done, raise an alarm and stop using it.
# This scenario PASSES, as it shows what happens now. It may go on passing once that is mended, so expect the
# new behaviour here.
name: "Backplane dead: stale-unnoticed (passes while the weakness is there)"
rack: ../rack.yaml
steps:
  - wait: 5s
  - fault: backplane
    module: mcm
  - expect: { B3:0: steady, O:001: steady }
    for: 50s
  - set: { port1.slave5.holding:700: 1 }
  - expect: { N15:0: steady, O:001/00: 1 }
    for: 10s
