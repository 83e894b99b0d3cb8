/** A long typed array is kept in pages of this many bytes, as most of its pages are empty or stay the same. */
const PAGE_BYTES = 4096;
const EMPTY_PAGE = Buffer.alloc(PAGE_BYTES);

/** What one object held at one time. */
interface Contents {
  /** The objects among what it held. */
  readonly children: readonly object[];
  isCurrent(): boolean;
  putBack(): void;
}

/** Snapshots share the contents of an object that has not changed between them. */
const lastSeen = new WeakMap<object, Contents>();

/**
 * The contents of every object that can be reached from a root through fields, elements and entries. Restoring
 * puts them back into the same objects, so functions that refer to those objects need no copy. It cannot see the
 * variables of a closure.
 */
export class Snapshot {
  readonly objects: readonly object[];
  private readonly contents: Contents[] = [];

  /** @param isLeftOut Such an object is not looked into. Nor is one that is frozen. */
  constructor(root: object, isLeftOut: (object: object) => boolean) {
    const objects = new Set([root]);
    for (const object of objects) {
      const last = lastSeen.get(object);
      const contents = last?.isCurrent() ? last : contentsOf(object, last);
      if (contents !== last) lastSeen.set(object, contents);
      this.contents.push(contents);
      for (const child of contents.children) if (!objects.has(child) && !isLeftOut(child)) objects.add(child);
    }
    this.objects = [...objects];
  }

  restore(): void {
    for (const contents of this.contents) if (!contents.isCurrent()) contents.putBack();
  }
}

function contentsOf(object: object, last: Contents | undefined): Contents {
  if (Array.isArray(object)) return new Elements(object);
  if (object instanceof Map || object instanceof Set) return new Entries(object);
  if (ArrayBuffer.isView(object))
    return new Bytes(Buffer.from(object.buffer, object.byteOffset, object.byteLength), last as Bytes);
  const kind = Object.prototype.toString.call(object);
  if (kind === "[object Object]") return new Fields(object as Record<string, unknown>);
  throw new Error(`A snapshot cannot look into ${kind}. Use a plain object, array, Map, Set or typed array.`);
}

function objectsAmong(values: readonly unknown[]): object[] {
  return values.filter(
    (value): value is object => typeof value === "object" && value !== null && !Object.isFrozen(value),
  );
}

function isSameList(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (!Object.is(a[index], b[index])) return false;
  return true;
}

class Fields implements Contents {
  readonly children: readonly object[];
  private readonly keys: readonly string[];
  /** The keys without the getters. */
  private readonly fields: readonly string[];
  private readonly values: readonly unknown[];
  private readonly isInstance: boolean;

  constructor(private readonly object: Record<string, unknown>) {
    this.isInstance = ![Object.prototype, null].includes(Object.getPrototypeOf(object) as object);
    this.keys = Object.keys(object);
    this.fields = this.keys.filter((key) => "value" in Object.getOwnPropertyDescriptor(object, key)!);
    this.values = this.presentValues();
    this.children = objectsAmong(this.values);
  }

  isCurrent(): boolean {
    // An instance never loses a field, so a new one shows in the number of its values.
    const needsKeys = !this.isInstance || this.fields.length < this.keys.length;
    return (
      isSameList(this.presentValues(), this.values) &&
      (!needsKeys || isSameList(Object.keys(this.object), this.keys))
    );
  }

  putBack(): void {
    const { object, keys, fields, values, isInstance } = this;
    const present = Object.keys(object);
    const firstChange = present.findIndex((key, index) => key !== keys[index]);
    for (const key of firstChange < 0 ? [] : present.slice(firstChange).reverse()) {
      // Deleting would make an instance slow for good, so one only has its later fields emptied.
      if (!isInstance || typeof object[key] === "function") Reflect.deleteProperty(object, key);
      else if (!keys.includes(key)) object[key] = undefined;
    }
    // V8 treats a field as a constant until it is written again, so only those that differ are written.
    fields.forEach((key, index) => {
      if (!Object.is(object[key], values[index]) || !(key in object)) object[key] = values[index];
    });
  }

  /** `Object.values` is far quicker than asking by key, but it would run the getters. */
  private presentValues(): unknown[] {
    const { object, keys, fields } = this;
    return fields.length === keys.length ? Object.values(object) : fields.map((key) => object[key]);
  }
}

class Elements implements Contents {
  readonly children: readonly object[];
  private readonly values: readonly unknown[];

  constructor(private readonly array: unknown[]) {
    this.values = array.slice();
    this.children = objectsAmong(this.values);
  }

  isCurrent(): boolean {
    return isSameList(this.array, this.values);
  }

  putBack(): void {
    const { array, values } = this;
    array.length = 0;
    values.forEach((value, index) => (array[index] = value));
    array.length = values.length;
  }
}

class Entries implements Contents {
  readonly children: readonly object[];
  private readonly keys: readonly unknown[];
  private readonly values: readonly unknown[];

  constructor(private readonly collection: Map<unknown, unknown> | Set<unknown>) {
    [this.keys, this.values] = [[...collection.keys()], [...collection.values()]];
    this.children = objectsAmong([...this.keys, ...this.values]);
  }

  isCurrent(): boolean {
    const { collection, keys, values } = this;
    if (collection.size !== keys.length) return false;
    return (
      keys.length === 0 ||
      (isSameList([...collection.keys()], keys) && isSameList([...collection.values()], values))
    );
  }

  putBack(): void {
    const { collection, keys, values } = this;
    collection.clear();
    keys.forEach((key, index) =>
      collection instanceof Map ? collection.set(key, values[index]) : collection.add(key),
    );
  }
}

class Bytes implements Contents {
  readonly children = [];
  private readonly pages: Buffer[] = [];

  constructor(
    private readonly bytes: Buffer,
    last: Bytes | undefined,
  ) {
    for (let start = 0; start < bytes.length; start += PAGE_BYTES) {
      const page = bytes.subarray(start, start + PAGE_BYTES);
      const known = [last?.pages[this.pages.length], EMPTY_PAGE].find((other) => other?.equals(page));
      this.pages.push(known ?? copyOf(page));
    }
  }

  isCurrent(): boolean {
    const { pages, bytes } = this;
    return pages.length === 1 ? pages[0]!.equals(bytes) : pages.every((_, index) => this.hasPage(index));
  }

  putBack(): void {
    this.pages.forEach((page, index) => this.hasPage(index) || this.bytes.set(page, index * PAGE_BYTES));
  }

  private hasPage(index: number): boolean {
    const [page, start] = [this.pages[index]!, index * PAGE_BYTES];
    return page.compare(this.bytes, start, start + page.length) === 0;
  }
}

/** `Buffer.from` would cut it from a shared pool, and so keep the whole pool alive. */
function copyOf(page: Buffer): Buffer {
  const copy = Buffer.allocUnsafeSlow(page.length);
  page.copy(copy);
  return copy;
}
