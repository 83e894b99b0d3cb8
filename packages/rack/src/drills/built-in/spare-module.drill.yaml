version: 1
title: A spare module will not start on side-connect
level: hard
plant: oven.plant.yaml
order: >
  The oven's module failed, and was replaced by a spare from another line. Its OK light stays red, and the temperature on
  the HMI is frozen. Nothing in the processor was changed.
setup:
  - wait: 5s
  - keys: "\eYSETDNPSC $wrong\rREBOOT\r"
suspects: []
hints:
  - Press C, and compare what the module took for its configuration with N$file.
  - Those numbers come from N$wrong. On side-connect, the file number is on the module's own disk. Esc and Y exit to DOS, where TYPE SC_DATA.TXT shows it.
  - At the DOS prompt, type SETDNPSC $file and then REBOOT.
clue:
  leds: { OK: red }
  keys: "C\eYTYPE SC_DATA.TXT\r"
  screen: ["Write Start Register : 7250", SC_DATA.TXT]
cause: >
  The spare's SC_DATA.TXT still named N$wrong, from the line that it came from, so it took the recipes for its configuration
  and refused them. That was luck: with a valid one it would have written into the files that follow.
fix:
  - keys: "\eYSETDNPSC $file\rREBOOT\r"
