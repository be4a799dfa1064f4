/** Packs a train that is not saved into an address: JSON, deflated, in URL-safe Base64. Workbooks do the same. */

import type { Schemas } from "../../api/client";

type Train = Exclude<Schemas["CheckRequest"]["vehicle"], string>;

const through = (bytes: BodyInit, stream: CompressionStream | DecompressionStream) =>
  new Response(new Response(bytes).body?.pipeThrough(stream));

export async function packTrain(train: object): Promise<string> {
  const json = JSON.stringify(train, (_, value) => value ?? undefined);
  const bytes = new Uint8Array(await through(json, new CompressionStream("deflate")).arrayBuffer());
  const text = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function unpackTrain(packed: string): Promise<Train> {
  try {
    const text = atob(packed.replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = Uint8Array.from(text, (letter) => letter.charCodeAt(0));
    return await through(bytes, new DecompressionStream("deflate")).json();
  } catch {
    throw new Error("The train in this link is damaged. Open the link again from its fleet check.");
  }
}

export function nameOfTrain(train?: Train | null): string {
  const first = train?.vehicles?.[0]?.vehicle;
  return train?.name ?? (typeof first === "object" ? first.name : null) ?? "The train of this link";
}
