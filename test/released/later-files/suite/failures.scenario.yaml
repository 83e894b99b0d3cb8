# yaml-language-server: $schema=schemas/scenario.schema.json
# What this program does today when something fails. Run it with: mvi71 test . --strict
# The suite tests ../tank.PC5 itself: no copy was made. Save each new export over that file, with its
# symbols beside it, or change "program" in rack.yaml. Otherwise it goes on testing the old one.
#
# A pass means that its reactions to failures are as they were, not that the plant is safe, nor that the
# rest of its logic is unchanged: "mvi71 diff" shows that. A scenario marked WEAKNESS expects something
# that the audit found wrong. When you mend that, expect the new behaviour there.
#
# Weaknesses that no scenario here shows:
# - zeros-read, at file 2, rung 4. Module boot; Power cycle: N15:0 drops to 0, as the module sends its
# cleared database before its first poll. The ladder uses the 0 in file 2, rung 4. It shows only with a
# scan of 1.7ms.

name: In health, data moves both ways
rack: rack.yaml
steps:
  # The module starts.
  - expect: { module.state: running }
    within: 17.1s
  # Start-up delays run out.
  - wait: 2.9s
  # Nothing fails, and no alarm says that it has.
  - expect: { module.failures: 0 }
    for: 5s
  # On port1, command 0 reads slave 5.
  - expect: { N15:0: { equals: port1.slave5.holding:700 } }
    within: 5s
  # Fresh data moves both ways, twice over.
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
---
# WEAKNESS (stale-unnoticed), at file 2, rung 4: N15:0 freezes, and no coil or output notices in 60s. The
# ladder goes on using it in file 2, rung 4. The last reading goes on deciding O:001/00: whatever it has
# started runs on. Fix: Run a timer that each new status block resets. While it is done, raise an alarm and
# stop using it.
name: "Backplane dead: no alarm notices, and it recovers [WEAKNESS: stale-unnoticed]"
rack: rack.yaml
steps:
  - wait: 5s
  - expect: { module.state: running }
  - fault: backplane
    module: mcm
  # port1 stops, 5s after the failure began.
  - expect: { port1.state: stopped }
    within: 6.3s
    notBefore: 3.8s
  # No coil or output moves.
  - expect: { B3:0: steady, O:001: steady }
    for: 53s
  # WEAKNESS (stale-unnoticed): the ladder goes on with frozen values, and nothing notices.
  - expect: { port1.state: stopped, terminal.O:001/00: 1, N15:0: steady }
    for: 2s
  - clear: backplane
  # Fresh data moves both ways, twice over.
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
---
# WEAKNESS (no-recovery), at file 2, rung 2: After a failure of 5.6s, at 4 of 8 points tried in the block
# cycle, the block cycle stops: the last transfer is the BTW of BT20:1, which ends in ER. Nothing has
# mended it 15s later. The data stays frozen after the cause has gone, until somebody steps in. Fix: Go on
# to the next transfer on ER as well as on DN.
name: "Backplane dead for 5.6s, at an unlucky moment: it does not recover [WEAKNESS: no-recovery]"
rack: rack.yaml
steps:
  # A moment at which it breaks down. At others it may not.
  - wait: 2.603703s
  - wait: 0.001ms
  - fault: backplane
    module: mcm
    for: 5.6s
  - wait: 5.6s
  - set: { db:59: 11000 }
  - wait: 15s
  # WEAKNESS (no-recovery): the failure is over, and the data still does not move.
  - expect: { N15:59: { not: 11000 }, module.failures: { not: 0 } }
    for: 5s
---
name: "Backplane dead for 600ms: it recovers from any point of the block cycle"
rack: rack.yaml
steps:
  - expect: { module.state: running }
    within: 17.1s
  - wait: 1s
  # Once for each start and end of a transfer.
  - fault: backplane
    module: mcm
    for: 600ms
    sweep: 40ms
  - wait: 600ms
  # Fresh data moves both ways, twice over.
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0 }
    within: 15s
---
# WEAKNESS (stale-unnoticed), at file 2, rung 4: N15:0 freezes, and no coil or output notices in 60s. The
# ladder goes on using it in file 2, rung 4. The last reading goes on deciding O:001/00: whatever it has
# started runs on. Fix: Run a timer that each new status block resets. While it is done, raise an alarm and
# stop using it.
name: "No BTR completes: no alarm notices, and it recovers [WEAKNESS: stale-unnoticed]"
rack: rack.yaml
steps:
  - wait: 5s
  - expect: { module.state: running }
  - fault: btr
    module: mcm
  # port1 stops, 5s after the failure began.
  - expect: { port1.state: stopped }
    within: 6.3s
    notBefore: 3.8s
  # No coil or output moves.
  - expect: { B3:0: steady, O:001: steady }
    for: 53s
  # WEAKNESS (stale-unnoticed): the ladder goes on with frozen values, and nothing notices.
  - expect: { port1.state: stopped, terminal.O:001/00: 1, N15:0: steady }
    for: 2s
  - clear: btr
  # Fresh data moves both ways, twice over.
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
---
name: "No BTR completes for 5.6s: it recovers from any point of the block cycle"
rack: rack.yaml
steps:
  - expect: { module.state: running }
    within: 17.1s
  - wait: 1s
  # Once for each start and end of a transfer.
  - fault: btr
    module: mcm
    for: 5.6s
    sweep: 40ms
  - wait: 5.6s
  # Fresh data moves both ways, twice over.
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0 }
    within: 15s
---
# WEAKNESS (no-recovery), at file 2, rung 2: After a failure of 5.6s, at 8 of 8 points tried in the block
# cycle, the block cycle stops: the last transfer is the BTW of BT20:1, which ends in ER. Nothing has
# mended it 15s later. The data stays frozen after the cause has gone, until somebody steps in. Fix: Go on
# to the next transfer on ER as well as on DN.
# WEAKNESS (stale-unnoticed), at file 2, rung 4: N15:0 freezes, and no coil or output notices in 60s. The
# ladder goes on using it in file 2, rung 4. The last reading goes on deciding O:001/00: whatever it has
# started runs on. Fix: Run a timer that each new status block resets. While it is done, raise an alarm and
# stop using it.
name: "No BTW completes: no alarm notices, and it does not recover [WEAKNESS: stale-unnoticed, no-recovery]"
rack: rack.yaml
steps:
  - wait: 5s
  - expect: { module.state: running }
  - fault: btw
    module: mcm
  # port1 stops, 5s after the failure began.
  - expect: { port1.state: stopped }
    within: 6.3s
    notBefore: 3.8s
  # No coil or output moves.
  - expect: { O:001: steady }
    for: 53s
  # WEAKNESS (stale-unnoticed): the ladder goes on with frozen values, and nothing notices.
  - expect: { port1.state: stopped, terminal.O:001/00: 1, N15:0: steady }
    for: 2s
  - clear: btw
  - set: { db:59: 11000 }
  - wait: 15s
  # WEAKNESS (no-recovery): the failure is over, and the data still does not move.
  - expect: { N15:59: { not: 11000 }, module.failures: { not: 0 } }
    for: 5s
---
# WEAKNESS (no-recovery), at file 2, rung 2: After a failure of 5.6s, at 8 of 8 points tried in the block
# cycle, the block cycle stops: the last transfer is the BTW of BT20:1, which ends in ER. Nothing has
# mended it 15s later. The data stays frozen after the cause has gone, until somebody steps in. Fix: Go on
# to the next transfer on ER as well as on DN.
name: "No BTW completes for 5.6s, at an unlucky moment: it does not recover [WEAKNESS: no-recovery]"
rack: rack.yaml
steps:
  # A moment at which it breaks down. At others it may not.
  - wait: 2.603703s
  - wait: 0.001ms
  - fault: btw
    module: mcm
    for: 5.6s
  - wait: 5.6s
  - set: { db:59: 11000 }
  - wait: 15s
  # WEAKNESS (no-recovery): the failure is over, and the data still does not move.
  - expect: { N15:59: { not: 11000 }, module.failures: { not: 0 } }
    for: 5s
---
# WEAKNESS (stale-unnoticed), at file 2, rung 4: N15:0 freezes, and no coil or output notices in 60s. The
# ladder goes on using it in file 2, rung 4. The last reading goes on deciding O:001/00: whatever it has
# started runs on. Fix: Run a timer that each new status block resets. While it is done, raise an alarm and
# stop using it.
name: "Checksum errors: no alarm notices, and it recovers [WEAKNESS: stale-unnoticed]"
rack: rack.yaml
steps:
  - wait: 5s
  - expect: { module.state: running }
  - fault: checksum
    module: mcm
  # port1 stops, 5s after the failure began.
  - expect: { port1.state: stopped }
    within: 6.3s
    notBefore: 3.8s
  # No coil or output moves.
  - expect: { B3:0: steady, O:001: steady }
    for: 53s
  # WEAKNESS (stale-unnoticed): the ladder goes on with frozen values, and nothing notices.
  - expect: { port1.state: stopped, terminal.O:001/00: 1, N15:0: steady }
    for: 2s
  - clear: checksum
  # Fresh data moves both ways, twice over.
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
---
# WEAKNESS (no-recovery), at file 2, rung 2: After a single error, at 4 of 8 points tried in the block
# cycle, the block cycle stops: the last transfer is the BTW of BT20:1, which ends in ER. Nothing has
# mended it 15s later. The data stays frozen after the cause has gone, until somebody steps in. Fix: Go on
# to the next transfer on ER as well as on DN.
name: "Checksum errors for 5.6s, at an unlucky moment: it does not recover [WEAKNESS: no-recovery]"
rack: rack.yaml
steps:
  # A moment at which it breaks down. At others it may not.
  - wait: 2.603703s
  - wait: 0.001ms
  - fault: checksum
    module: mcm
    for: 5.6s
  - wait: 5.6s
  - set: { db:59: 11000 }
  - wait: 15s
  # WEAKNESS (no-recovery): the failure is over, and the data still does not move.
  - expect: { N15:59: { not: 11000 }, module.failures: { not: 0 } }
    for: 5s
---
# WEAKNESS (no-recovery), at file 2, rung 2: After a single error, at 4 of 8 points tried in the block
# cycle, the block cycle stops: the last transfer is the BTW of BT20:1, which ends in ER. Nothing has
# mended it 15s later. The data stays frozen after the cause has gone, until somebody steps in. Fix: Go on
# to the next transfer on ER as well as on DN.
name: "Checksum errors (just one), at an unlucky moment: it does not recover [WEAKNESS: no-recovery]"
rack: rack.yaml
steps:
  # A moment at which it breaks down. At others it may not.
  - wait: 2.603703s
  - wait: 0.001ms
  - fault: checksum
    module: mcm
    count: 1
  - wait: 600ms
  - set: { db:59: 11000 }
  - wait: 15s
  # WEAKNESS (no-recovery): the failure is over, and the data still does not move.
  - expect: { N15:59: { not: 11000 }, module.failures: { not: 0 } }
    for: 5s
---
name: "Program mode: no alarm notices, and it recovers"
rack: rack.yaml
steps:
  - wait: 5s
  - expect: { module.state: running }
  - mode: program
  # port1 stops, 5s after the failure began.
  - expect: { port1.state: stopped }
    within: 6.3s
    notBefore: 3.8s
  - wait: 4s
  # How it leaves the plant.
  - expect: { port1.state: stopped, terminal.O:001/00: 0 }
    for: 2s
  - mode: run
  # Fresh data moves both ways, twice over.
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
---
name: "Program mode for 5.6s: it recovers from any point of the block cycle"
rack: rack.yaml
steps:
  - expect: { module.state: running }
    within: 17.1s
  - wait: 1s
  # Once for each start and end of a transfer.
  - mode: program
    sweep: 40ms
  - wait: 5.6s
  - mode: run
  # Fresh data moves both ways, twice over.
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0 }
    within: 15s
---
name: "Module boot: no alarm notices, and it recovers"
rack: rack.yaml
steps:
  - wait: 5s
  - expect: { module.state: running }
  - set: { db:7800: 9999 }
  # That was the cold boot command.
  - expect: { module.state: { not: running } }
    within: 2s
  # Fresh data moves both ways, twice over.
  - expect: { module.state: running }
    within: 15s
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
---
name: "Module boot (cold): it recovers from any point of the block cycle"
rack: rack.yaml
steps:
  - expect: { module.state: running }
    within: 17.1s
  - wait: 1s
  # Once for each start and end of a transfer.
  - set: { db:7800: 9999 }
    sweep: 40ms
  - wait: 100ms
  # Fresh data moves both ways, twice over.
  - expect: { module.state: running }
    within: 15s
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0 }
    within: 15s
---
name: "Module boot (warm): it recovers from any point of the block cycle"
rack: rack.yaml
steps:
  - expect: { module.state: running }
    within: 17.1s
  - wait: 1s
  # Once for each start and end of a transfer.
  - set: { db:7800: 9998 }
    sweep: 40ms
  - wait: 100ms
  # Fresh data moves both ways, twice over.
  - expect: { module.state: running }
    within: 15s
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0 }
    within: 15s
---
name: "Power cycle: no alarm notices, and it recovers"
rack: rack.yaml
steps:
  - wait: 5s
  - expect: { module.state: running }
  - power: off
  - wait: 550ms
  # How it leaves the plant.
  - expect: { terminal.O:001/00: 0 }
    for: 550ms
  - power: on
  # Fresh data moves both ways, twice over.
  - expect: { module.state: running }
    within: 15s
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
---
name: "Power cycle for 1.6s: it recovers from any point of the block cycle"
rack: rack.yaml
steps:
  - expect: { module.state: running }
    within: 17.1s
  - wait: 1s
  # Once for each start and end of a transfer.
  - power: off
    sweep: 40ms
  - wait: 1.6s
  - power: on
  # Fresh data moves both ways, twice over.
  - expect: { module.state: running }
    within: 15s
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0 }
    within: 15s
---
# WEAKNESS (stale-unnoticed), at file 2, rung 4: N15:0 freezes, and no coil or output notices in 60s. The
# ladder goes on using it in file 2, rung 4. The last reading goes on deciding O:001/00: whatever it has
# started runs on. Fix: Point port 1's Command Error Pointer into the read area, so that the ladder gets
# command 0's error code. While that is not 0, raise an alarm and stop using it.
name: "Port 1 cable cut: no alarm notices, and it recovers [WEAKNESS: stale-unnoticed]"
rack: rack.yaml
steps:
  - wait: 5s
  - expect: { module.state: running }
  - fault: cable
    module: mcm
    port: 1
  # No coil or output moves.
  - expect: { O:001: steady }
    for: 58s
  # WEAKNESS (stale-unnoticed): the ladder goes on with frozen values, and nothing notices.
  - expect: { port1.state: running, port1.error:0: -11, terminal.O:001/00: 1, N15:0: steady }
    for: 2s
  - clear: cable
  # Fresh data moves both ways, twice over.
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
---
# WEAKNESS (stale-unnoticed), at file 2, rung 4: N15:0 freezes, and no coil or output notices in 60s. The
# ladder goes on using it in file 2, rung 4. The last reading goes on deciding O:001/00: whatever it has
# started runs on. Fix: Point port 1's Command Error Pointer into the read area, so that the ladder gets
# command 0's error code. While that is not 0, raise an alarm and stop using it.
name: "Port 1 slave 5 dead (Level transmitter): no alarm notices, and it recovers [WEAKNESS: stale-unnoticed]"
rack: rack.yaml
steps:
  - wait: 5s
  - expect: { module.state: running }
  - fault: silent
    module: mcm
    port: 1
    slave: 5
  # No coil or output moves.
  - expect: { O:001: steady }
    for: 58s
  # WEAKNESS (stale-unnoticed): the ladder goes on with frozen values, and nothing notices.
  - expect: { port1.state: running, port1.error:0: -11, terminal.O:001/00: 1, N15:0: steady }
    for: 2s
  - clear: silent
  # Fresh data moves both ways, twice over.
  - set: { db:59: 11000 }
  - expect: { N15:59: 11000, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
  - set: { db:59: 11001 }
  - expect: { N15:59: 11001, module.failures: 0, port1.polls:0: changes, port1.error:0: 0 }
    within: 15s
