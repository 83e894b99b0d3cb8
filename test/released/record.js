// node test/released/record.js COMMIT FOLDER, where FOLDER holds that commit, built.
// Never give it today's build: the expected values are the release's own.
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { RELEASES } from "./observe.js";

const [commit, folder] = process.argv.slice(2);
const { observations, file } = RELEASES[commit];
const seen = {};
for (const [name, observe] of Object.entries(observations)) seen[name] = await observe(resolve(folder));
writeFileSync(file, JSON.stringify(seen));
