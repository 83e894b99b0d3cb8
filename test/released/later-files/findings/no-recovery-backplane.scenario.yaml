# Backplane dead: After a failure of 5.6s, at 4 of 8 points tried in the block cycle, the block cycle stops:
# the last transfer is the BTW of BT20:1, which ends in ER. Nothing has mended it 15s later. The data stays
# frozen after the cause has gone, until somebody steps in. Go on to the next transfer on ER as well as on DN.
# This scenario FAILS until that is mended.
name: "Backplane dead: no-recovery (fails while the weakness is there)"
rack: ../rack.yaml
steps:
  - wait: 2.603703s
  - fault: backplane
    module: mcm
    for: 5.6s
    sweep: 28ms
  - wait: 5.6s
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0 }
    within: 15s
