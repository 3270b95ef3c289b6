// Uses the types that openapi-typescript generates, as a participant of the demo. scripts/client-test builds and runs it.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import createClient from "openapi-fetch";
import type { paths } from "./api.js";

const api = createClient<paths>({
  baseUrl: process.env.CRR_SITE,
  headers: { Authorization: `Bearer ${process.env.CRR_KEY}` },
});
const name = "typescript";
const portfolio = { path: { market: "AUC_MN_2026_M12" }, query: { name } };

const { data: receipt, error } = await api.POST("/api/v1/markets/{market}/portfolios", {
  params: { ...portfolio, header: { "Idempotency-Key": randomUUID() } },
  body: {
    orders: [
      {
        id: name,
        tou: "on",
        side: "buy",
        source: "TIE_24",
        sink: "DLAP_CENTRAL",
        points: [
          { mw: 0, price: 4.5 },
          { mw: 2.125, price: 2 },
        ],
      },
    ],
  },
});
assert(receipt, error?.detail);
const stored = await api.GET("/api/v1/markets/{market}/orders", { params: portfolio });
assert.equal(stored.data?.items[0]?.points?.[1]?.mw, 2.125);

const retract = (version: number) =>
  api.DELETE("/api/v1/markets/{market}/portfolios", {
    params: { ...portfolio, header: { "If-Match": `"${version}"` } },
  });
assert.equal((await retract(receipt.version + 1)).error?.code, "version-changed");
assert.equal((await retract(receipt.version)).data?.state, "retracted");

const { data: awards } = await api.GET("/api/v1/markets/{market}/awards", {
  params: { path: { market: "ALLOC_MN_2026_M12_T1" } },
});
assert(awards);
assert(awards.items.reduce((sum, each) => sum + each.awarded, 0) > 0);

const { data: model } = await api.GET("/api/v1/models/{process}/{version}/{period}/{tou}", {
  params: { path: { process: "2026-12", version: "fnm-v1", period: "2026_M12", tou: "on" } },
  parseAs: "arrayBuffer",
});
assert(model);
assert(Buffer.from(model).includes("pnodes.csv"));

console.log(`The TypeScript client bid, read ${awards.items.length} awards and downloaded a model of ${model.byteLength} bytes.`);
