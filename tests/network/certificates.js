import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchDir } from "../support/paths.js";
import { run } from "../support/process.js";

export const PFX_PASSWORD = "pässword of the file";

/**
 * A company's certificates as OpenSSL makes them: a root, an issuing CA beneath it, a gateway's,
 * an admin's in several forms, and a stranger's. `at(name)` is a file's path.
 */
export async function makeCertificates() {
  const folder = scratchDir();
  const at = (name) => join(folder, name);
  const openssl = (line, ...more) => run("openssl", [...line.split(" "), ...more], { cwd: folder });
  const curve = "ec -pkeyopt ec_paramgen_curve:P-256";

  async function issue(name, subject, { by, key = curve, extensions, days = 30 }) {
    const request = `req -newkey ${key} -nodes -keyout ${name}.key`;
    if (!by) return openssl(`${request} -x509 -out ${name}.pem -subj`, subject);
    await openssl(`${request} -out ${name}.csr -subj`, subject);
    // With no extensions, OpenSSL 3.0 makes a version 1 certificate.
    if (extensions) writeFileSync(at(`${name}.ext`), extensions);
    const signer = `-CA ${by}.pem -CAkey ${by}.key -CAcreateserial -days ${days}`;
    const extra = extensions ? ` -extfile ${name}.ext` : "";
    return openssl(`x509 -req -in ${name}.csr ${signer} -out ${name}.pem${extra}`);
  }

  await issue("root", "/O=Acme/CN=Acme Root", {});
  await issue("stranger", "/CN=Stranger", {});
  await issue("issuing", "/O=Acme/CN=Plant CA", {
    by: "root",
    extensions: "basicConstraints=critical,CA:TRUE",
  });
  await issue("gateway", "/CN=gateway", {
    by: "issuing",
    extensions: "subjectAltName=DNS:localhost,IP:127.0.0.1",
  });
  await issue("admin", "/CN=Token admin", { by: "root", key: "rsa:2048" });

  const pfx = "pkcs12 -export -in admin.pem -inkey admin.key -certfile root.pem";
  const password = `pass:${PFX_PASSWORD}`;
  await openssl(`${pfx} -out admin.pfx -passout`, password);
  await openssl(`${pfx} -out open.p12 -passout`, "pass:");
  // What Windows exports unless it is told to use AES.
  const tripleDes = "-keypbe PBE-SHA1-3DES -certpbe PBE-SHA1-3DES -macalg sha1";
  await openssl(`${pfx} ${tripleDes} -out windows.pfx -passout`, password);
  await openssl("pkcs8 -topk8 -in admin.key -out sealed.key -passout", password);
  await openssl(
    "pkcs8 -topk8 -v2 des3 -in admin.key -outform DER -out sealed.der -passout",
    password,
  );
  await openssl("rsa -traditional -aes128 -in admin.key -out old.key -passout", password);
  await openssl("rsa -traditional -in admin.key -out pkcs1.key");
  await openssl("x509 -in admin.pem -outform DER -out admin.cer");
  return at;
}
