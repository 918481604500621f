/** In the import dialog, opens a file's preview. */
export async function previewFile(app, path) {
  await app.button("Choose a file…").click();
  await app.chooseFile(path);
}

/** Waits until the preview promises `totals`, and imports. */
export async function confirmImport(app, totals) {
  await app
    .dialog()
    .role("status")
    .waitForText(new RegExp(`^${totals}$`));
  await app.button("Import").click();
}
