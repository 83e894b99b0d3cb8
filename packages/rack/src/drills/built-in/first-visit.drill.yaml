version: 1
title: Connecting, the seven lights, and a capture
level: lesson
plant: tank.plant.yaml
vary:
  com: { min: 3, max: 9 }
order: >
  You are at the panel with a laptop and two serial cables. This lesson connects you to the module's Configuration/Debug
  port, shows what each of its seven lights means, and saves the traffic of a line in a file for someone else to read.
terminal: { com: $com, rslinx: true }
lesson:
  - say: The debug port needs a null-modem cable, which crosses pins 2 and 3. Press Enter on your laptop, and plug that cable in.
    until: cable
  - say: Open the COM port of the USB adapter. RSLinx is holding it, so first close RSWho and stop the DF1 driver.
    until: com-port
  - say: Set the terminal to 57600 baud, 8N1 and no handshake. A wrong cable or port gives silence, and wrong settings give garbage.
    until: connected
  - say: Press Tab for the Debug pane, and then ? for the module's menu.
    keys: "?"
    screen: B=Block Transfer Statistics
  - say: The top line shows the module's seven lights. Press V a few times, and watch them.
    ask: Which light flashes only when you press a key?
    answer: CFG
  - say: OK is red while the module starts, and stays red if its program stops or it refuses its configuration.
    leds: { OK: green }
    ask: What colour is OK while the module runs?
    answer: green
  - say: P1 and P2 flash with the bytes on the two Modbus ports. The drawing in the Job pane says which port is the master.
    ask: Which light is the master port's?
    answer: P$port
  - say: The flow meter has just been switched off. Wait a moment for its poll to fail.
    steps: [{ fault: silent, port: $port, slave: $meter }]
    leds: { APP: "on" }
    ask: Which light shows a communication error?
    answer: APP
  - say: The meter is back, but block transfers have stopped. The processor's I/O light, in the Rack pane, will soon flash, and the ports will stop.
    steps: [{ clear: silent }, { fault: backplane }]
    leds: { BP: "off" }
    ask: Which of the module's lights flickered with the backplane, and is now dark?
    answer: BP
  - say: BAT is on. The battery is not user serviceable. It charges in 24 hours with the power on, and if BAT stays on, the module goes back to its maker.
    steps: [{ clear: backplane }, { fault: battery }]
    leds: { BAT: "on", OK: green }
    ask: Does a low battery stop the module, yes or no?
    answer: "no"
  - say: Now the module has failed. Three lights blink together once a second, and only another module mends that.
    steps: [{ clear: battery }, { fault: hardware }]
    leds: { OK: blinking, APP: blinking, BP: blinking }
    ask: Which of the three blinks in red?
    answer: OK
  - say: Another module is in. Support will often ask for a capture of a line. In the Debug pane, press Ctrl+W and Enter to start one.
    steps: [{ clear: hardware }]
    until: capturing
  - say: When OK is green, press A for the Data Analyzer, $port for the master port, and B to begin.
    keys: A$(port)B
    screen: "running: port $port"
  - say: On site, let it run for a minute or two. Press S to stop it, since it slows the module for as long as it runs.
    keys: S
    screen: Data Analyzer stopped
  - say: Press Ctrl+W to end the capture. The file is in the folder where you started this lesson.
    until: captured
