import type { Message, Request } from "../messages.js";

/** Runs one request at a time in a worker. The library is synchronous, so to cancel is to end the worker. */
export class Runner {
  private readonly script: string;
  private worker?: Worker;
  private isBusy = false;

  /** The worker comes as text, since a page opened from a file may not load one from another file. */
  constructor(
    source: string,
    private readonly receive: (message: Message) => void,
    private readonly fail: (cause: string) => void,
  ) {
    this.script = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  }

  private start(): Worker {
    const worker = new Worker(this.script);
    worker.onmessage = ({ data }: MessageEvent<Message>) => {
      if (data.kind === "done") this.isBusy = false;
      this.receive(data);
    };
    worker.onerror = ({ message }) => {
      this.cancel();
      this.fail(message || "the worker could not start");
    };
    return worker;
  }

  run(request: Request): void {
    this.cancel();
    this.worker ??= this.start();
    this.isBusy = true;
    this.worker.postMessage(request);
  }

  cancel(): void {
    if (!this.isBusy || !this.worker) return;
    this.worker.onmessage = null;
    this.worker.terminate();
    [this.worker, this.isBusy] = [undefined, false];
  }
}
