import type { MenuItem } from "./menu.js";

interface Paging<Choice> {
  readonly total: number;
  readonly pageSize: number;
  /** How far - and + go, and what the menu calls that. */
  readonly jump: number;
  readonly jumpName: string;
  readonly render: (first: number, choice: Choice) => string[];
}

/** A place in a long list, and the keys that move it. It stops at either end. */
export class PagedView<Choice> {
  private first = 0;

  /** @param choice What else decides the page, such as its port or its format. */
  constructor(
    public choice: Choice,
    private readonly paging: Paging<Choice>,
  ) {}

  show(first: number = this.first): string[] {
    this.first = Math.max(0, Math.min(first, this.paging.total - this.paging.pageSize));
    return this.paging.render(this.first, this.choice);
  }

  items(): MenuItem[] {
    const { pageSize, jump, jumpName } = this.paging;
    return [
      { keys: "S", label: "Show Again", run: () => this.show() },
      { keys: "-", label: `Back ${jumpName}`, run: () => this.show(this.first - jump) },
      { keys: "P", label: "Previous Page", run: () => this.show(this.first - pageSize) },
      { keys: "+", label: `Skip ${jumpName}`, run: () => this.show(this.first + jump) },
      { keys: "N", label: "Next Page", run: () => this.show(this.first + pageSize) },
    ];
  }
}
