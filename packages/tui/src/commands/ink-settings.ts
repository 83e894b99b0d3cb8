/** React and Ink read these as they are loaded, so call this before importing anything that draws. */
export function prepareForInk(): void {
  // React's development build is several times slower.
  process.env["NODE_ENV"] = "production";
  // Where either of these is set, Ink draws only its last frame. But a screen opens only on a terminal.
  delete process.env["CI"];
  delete process.env["CONTINUOUS_INTEGRATION"];
}
