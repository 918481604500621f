import { windowTest } from "../support/index.js";

async function seed(admin) {
  const { token } = await admin.createToken({ name: "ERP sync", grants: { units: "CRD" } });
  const api = admin.as(token);
  await api.data("POST", "/api/units", { mw: 10 });
  await api.data("GET", "/api/units?sort=-mw");
  await api.data("GET", "/api/units?limit=2&%3Cb%3E=1&sort=mw");
  await api.data("DELETE", "/api/units/1");
  const plain = await admin.createToken({ name: "Report", grants: { units: "R" } });
  await admin.as(plain.token).data("GET", "/api/units?page=1");
}

windowTest("warnings, and what may not carry over", { seed }, async (app) => {
  const undocumented = app.role("region", "May not carry over to TGM");

  await app.step("a row shows the warnings of its request, as text", async () => {
    await app.tab("Activity").click();
    await app.row(/limit=2.*No record has a field 'limit'/).click();
    await app
      .role("region", "Selected row")
      .waitForText(/use pageSize\.\s+Warning\s+No record has a field '<b>'/);
    await app.assertAccessible();
  });

  await app.step("each token has what it relied on beside the least it needs", async () => {
    await app.field("Token").choose("ERP sync");
    await undocumented.waitForText(/with a warning, 1 call.*Sorting, 2 calls.*DELETE, 1 call/s);
    await app.assertAccessible();
    await app.field("Token").choose("Report");
    await undocumented.waitForText(/relied on nothing/);
  });
});
