export { Allocator, wordAfter } from "./allocator.js";
export { freshRungs } from "./fresh-data.js";
export { type Link, superviseLink } from "./link.js";
export { queueWrites, type WriteQueue } from "./queued-writes.js";
export { watchSilence } from "./silent-line.js";
export { branch, type NewRung, series, timerOn, transferBit } from "./rung-text.js";
export { alarmRung, cardWatchdog, changeWatchdog } from "./watchdogs.js";
