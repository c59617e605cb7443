// The input as the fragment of an address, which a browser never sends to a server.
import type { FormName } from "../../../rules/index.js";
import type { Input } from "../messages.js";

/** The form comes last, since programs that find links in text drop punctuation at the end. */
export function fragmentOf({ model, data, form }: Input): string {
  return `#${new URLSearchParams({ model, ...(data && { data }), form })}`;
}

export function inputOf(fragment: string, forms: readonly FormName[]): Input | undefined {
  const fields = new URLSearchParams(fragment.slice(1));
  const model = fields.get("model");
  const form = forms.find((name) => name === fields.get("form")) ?? "dual";
  return model === null ? undefined : { model, data: fields.get("data") ?? "", form };
}
