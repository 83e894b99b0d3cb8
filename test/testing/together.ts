// Tests that mostly wait can run side by side. The helpers that they call then have to know which test they serve.
import { AsyncLocalStorage } from "node:async_hooks";
import { afterAll, aroundEach, onTestFinished, type TestContext } from "vitest";

const presentTest = new AsyncLocalStorage<TestContext>();

/** Call this at the top of a file whose tests are concurrent. */
export function keepTestsApart() {
  aroundEach((runTest, context) => presentTest.run(context, runTest));
  // It would slow every promise of the files that this worker runs later.
  afterAll(() => presentTest.disable());
}

/** As vitest's `onTestFinished`, which cannot tell concurrent tests apart. */
export function whenTestEnds(cleanUp) {
  (presentTest.getStore()?.onTestFinished ?? onTestFinished)(cleanUp);
}
