import { beforeEach } from "vitest";
import { visit } from "./browser";

beforeEach(() => visit("/"));
