import { Observable, type Observer, Subscription } from "rxjs";

type Listener<T> = (value: T) => void;

interface Entry<T> {
  listener: Listener<T> | undefined;
  /** It stands for an RxJS subscriber, such as an operator's, and not for a bare function. */
  readonly isSubscriber: boolean;
}

/** A stream for every block and frame. RxJS's `Subject` allocates a closure and an iterator on each `next`. */
export class Emitter<T> extends Observable<T> {
  observed = false;
  /** Replaced and never changed, so that subscribing during `next` does not disturb it. */
  private entries: readonly Entry<T>[] = [];

  constructor() {
    super((subscriber) => this.listen((value) => subscriber.next(value), true));
  }

  /** A bare function is called directly, which saves RxJS's three calls around it. */
  override subscribe(observer?: Partial<Observer<T>> | Listener<T> | null): Subscription {
    return typeof observer === "function"
      ? this.listen(observer, false)
      : super.subscribe(observer ?? undefined);
  }

  next(value: T): void {
    const { entries } = this;
    for (let index = 0; index < entries.length; index++) entries[index]!.listener?.(value);
  }

  /** Leaves only the bare functions listening. */
  dropSubscribers(): void {
    if (this.entries.some(({ isSubscriber }) => isSubscriber))
      this.setEntries(this.entries.filter(({ isSubscriber }) => !isSubscriber));
  }

  private listen(listener: Listener<T>, isSubscriber: boolean): Subscription {
    const entry: Entry<T> = { listener, isSubscriber };
    this.setEntries([...this.entries, entry]);
    return new Subscription(() => {
      entry.listener = undefined;
      this.setEntries(this.entries.filter((other) => other !== entry));
    });
  }

  private setEntries(entries: readonly Entry<T>[]): void {
    this.entries = entries;
    this.observed = entries.length > 0;
  }
}
