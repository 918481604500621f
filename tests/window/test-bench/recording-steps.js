export const REAL_TOKEN = `tgm_${"r3al".repeat(16)}`;

export const forwardingBanner = (app) => app.text(/acme-corp forwards/);

export async function openRecordings(app) {
  await app.tab("Test bench").click();
  await app.radio("Recordings").click();
}

/** Fills in the forwarding dialog, and stops before Start recording. */
export async function draftForwarding(app, connection) {
  await app.button("Record from a server…").click();
  await app.field("Connection").choose(connection);
  await app.field("Real token").paste(REAL_TOKEN);
}

export async function startForwarding(app, connection) {
  await draftForwarding(app, connection);
  await app.button("Start recording").click();
  await forwardingBanner(app).waitFor();
}
