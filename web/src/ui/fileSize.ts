import { count } from "./format";

export const fileSize = (bytes: number) =>
  bytes < 1e6 ? `${count(Math.ceil(bytes / 1e3))} kB` : `${count(bytes / 1e6, 1)} MB`;
