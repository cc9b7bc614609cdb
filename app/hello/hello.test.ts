import { afterAll, expect, test } from "vitest";
import { testSite } from "#waxx/test";

const site = await testSite();
afterAll(site.close);
const guest = await site.as("guest");

test("says hello", async () => {
  expect((await guest.get("/hello")).text).toBe("Hello World!");
  expect((await guest.get("/hello/name")).text).toBe("Hello stranger!");
});

test("a name stays text", async () => {
  expect((await guest.get("/hello/name/%3Cb%3E")).text).toBe("Hello &lt;b&gt;!");
});
