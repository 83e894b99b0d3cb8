import { expect, test } from "vitest";
import { asWebPage } from "../../scripts/windows/web-page.js";

test("a page of the manual becomes a web page whose links, anchors and pictures still work", () => {
  const [name, html] = asWebPage([
    "docs/a.md",
    "# The `a` page\n\n## 3. Open it\n\n[b](guides/b.md#3-open-it) [c](https://example.com/c.md) ![d](pictures/d.svg)\n",
  ]);
  expect(name).toBe("docs/a.html");
  expect(html).toContain("<title>The a page</title>");
  expect(html).toContain('<h2 id="3-open-it">');
  expect(html).toContain('href="guides/b.html#3-open-it"');
  expect(html).toContain('href="https://example.com/c.md"');
  expect(html).toContain('src="pictures/d.svg"');
});

test("a picture goes into the zip as it is", () => {
  const picture = ["docs/pictures/d.png", Uint8Array.of(137, 80)];
  expect(asWebPage(picture)).toEqual(picture);
});
