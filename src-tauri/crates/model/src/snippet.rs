//! A first call with a new token, in several languages. No snippet holds the token's value.

use serde::Serialize;

use crate::{Action, Token, resource_segment};

const VARIABLE: &str = "TGM_TOKEN";
/// Stands in when a token names no resource.
const USUAL_RESOURCE: &str = "inspection";

#[derive(Clone, Debug, PartialEq, Serialize, specta::Type)]
pub struct Snippet {
    pub language: String,
    pub code: String,
}

/// The server and client that the snippets call.
pub struct Address<'a> {
    /// Without `/api` or a trailing slash.
    pub base_url: &'a str,
    pub headers: &'a [(&'static str, String)],
    /// The certificates that the connection trusts beyond the system's.
    pub ca_file: Option<&'a str>,
}

struct Call {
    method: &'static str,
    url: String,
    /// Every header but `Authorization`.
    headers: Vec<(&'static str, String)>,
    has_body: bool,
    ca_file: Option<String>,
}

/// The most harmless thing that the token may do, and the resource's name.
pub fn first_use(token: &Token) -> (Action, String) {
    let permissions = if token.is_full_access {
        Vec::new()
    } else {
        token.apparent_permissions()
    };
    [
        Action::Read,
        Action::Create,
        Action::Update,
        Action::Publish,
        Action::Delete,
    ]
    .into_iter()
    .find_map(|action| {
        let permission = permissions
            .iter()
            .find(|permission| permission.actions().contains(action))?;
        Some((action, permission.resource_name.clone()))
    })
    .unwrap_or((Action::Read, USUAL_RESOURCE.to_owned()))
}

pub fn snippets(token: &Token, address: &Address) -> Vec<Snippet> {
    let (action, resource) = first_use(token);
    let (method, tail) = match action {
        Action::Read => ("GET", ""),
        Action::Create => ("POST", ""),
        Action::Update => ("PUT", "/RECORD_ID"),
        Action::Publish => ("POST", "/RECORD_ID/publish"),
        Action::Delete => ("DELETE", "/RECORD_ID"),
    };
    let has_body = matches!(action, Action::Create | Action::Update);
    let mut headers = address.headers.to_vec();
    if has_body {
        headers.push(("Content-Type", "application/json".to_owned()));
    }
    let segment =
        percent_encoding::utf8_percent_encode(&resource_segment(&resource), SEGMENT).to_string();
    let call = Call {
        method,
        url: format!("{}/api/{segment}{tail}", address.base_url),
        headers,
        has_body,
        ca_file: address.ca_file.map(str::to_owned),
    };
    [
        ("cURL", curl(&call)),
        ("Python", python(&call)),
        ("Node.js", node(&call)),
        ("PowerShell", powershell(&call)),
        (".env", dotenv(address)),
    ]
    .map(|(language, code)| Snippet {
        language: language.to_owned(),
        code,
    })
    .into()
}

const SEGMENT: &percent_encoding::AsciiSet = &percent_encoding::NON_ALPHANUMERIC.remove(b'-');

/// One word for a POSIX shell, with nothing in it expanded.
pub fn shell_quote(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// A JSON string is also a valid string in Python and JavaScript. The two separators would end
/// a JavaScript comment.
fn string_literal(text: &str) -> String {
    serde_json::Value::from(text)
        .to_string()
        .replace('\u{2028}', r"\u2028")
        .replace('\u{2029}', r"\u2029")
}

fn powershell_quote(text: &str) -> String {
    let mut quoted = String::from("'");
    for character in text.chars() {
        // PowerShell ends a string at a typographic quote too.
        if "'‘’‚‛".contains(character) {
            quoted.push(character);
        }
        quoted.push(character);
    }
    quoted + "'"
}

fn curl(call: &Call) -> String {
    let method = match call.method {
        "GET" => String::new(),
        method => format!("-X {method} "),
    };
    let mut lines = vec![
        format!("curl {method}{}", shell_quote(&call.url)),
        format!("-H \"Authorization: Bearer ${VARIABLE}\""),
    ];
    lines.extend(
        call.headers
            .iter()
            .map(|(name, value)| format!("-H {}", shell_quote(&format!("{name}: {value}")))),
    );
    lines.extend(
        call.ca_file
            .iter()
            .map(|file| format!("--cacert {}", shell_quote(file))),
    );
    lines.extend(call.has_body.then(|| "-d '{}'".to_owned()));
    lines.join(" \\\n  ")
}

fn header_lines(call: &Call, indent: &str) -> String {
    let line = |(name, value): &(&str, String)| {
        format!("{indent}\"{name}\": {},\n", string_literal(value))
    };
    call.headers.iter().map(line).collect()
}

fn if_ca_file(call: &Call, line: impl FnOnce(&str) -> String) -> String {
    call.ca_file.as_deref().map(line).unwrap_or_default()
}

fn python(call: &Call) -> String {
    let (method, url) = (call.method.to_lowercase(), string_literal(&call.url));
    let headers = header_lines(call, "        ");
    let body = if call.has_body { "    json={},\n" } else { "" };
    let trust = if_ca_file(call, |file| {
        format!("    verify={},\n", string_literal(file))
    });
    format!(
        r#"import os
import requests

response = requests.{method}(
    {url},
    headers={{
        "Authorization": "Bearer " + os.environ["{VARIABLE}"],
{headers}    }},
{body}{trust}    timeout=30,
)
response.raise_for_status()
print(response.text)"#
    )
}

fn node(call: &Call) -> String {
    let (method, url) = (call.method, string_literal(&call.url));
    let headers = header_lines(call, "    ");
    let body = if call.has_body {
        "  body: JSON.stringify({}),\n"
    } else {
        ""
    };
    let trust = if_ca_file(call, |file| {
        format!(
            "// Run with NODE_EXTRA_CA_CERTS set to {}\n",
            string_literal(file)
        )
    });
    format!(
        r#"{trust}fetch({url}, {{
  method: "{method}",
  headers: {{
    "Authorization": "Bearer " + process.env.{VARIABLE},
{headers}  }},
{body}}}).then(async (response) => {{
  if (!response.ok) throw new Error(await response.text());
  console.log(await response.text());
}});"#
    )
}

fn powershell(call: &Call) -> String {
    let headers: String = call
        .headers
        .iter()
        .map(|(name, value)| format!("  '{name}' = {}\n", powershell_quote(value)))
        .collect();
    let (method, url) = (call.method, powershell_quote(&call.url));
    let body = if call.has_body { " -Body '{}'" } else { "" };
    let trust = if_ca_file(call, |_| {
        "# First add the connection's CA file to the system's trust store.\n".to_owned()
    });
    format!(
        r#"{trust}$headers = @{{
  'Authorization' = "Bearer $env:{VARIABLE}"
{headers}}}
Invoke-RestMethod -Method {method} -Uri {url} -Headers $headers{body}"#
    )
}

fn dotenv(address: &Address) -> String {
    let mut lines = vec![format!("TGM_BASE_URL={}", shell_quote(address.base_url))];
    lines.extend(address.headers.iter().map(|(name, value)| {
        let name = name
            .trim_start_matches("X-")
            .replace('-', "_")
            .to_uppercase();
        format!("TGM_{name}={}", shell_quote(value))
    }));
    lines.extend(
        address
            .ca_file
            .map(|file| format!("TGM_CA_FILE={}", shell_quote(file))),
    );
    lines.push("# Paste the token here, and keep this file out of version control.".to_owned());
    lines.push(format!("{VARIABLE}="));
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::token::listed;

    fn code(summary: &str, sandbox: &str) -> Vec<String> {
        code_trusting(None, summary, sandbox)
    }

    fn code_trusting(ca_file: Option<&str>, summary: &str, sandbox: &str) -> Vec<String> {
        let headers = [("X-Tenant-ID", sandbox.to_owned())];
        let address = Address {
            base_url: "https://tgm.example.com/v2",
            headers: &headers,
            ca_file,
        };
        snippets(&listed(summary), &address)
            .into_iter()
            .map(|snippet| snippet.code)
            .collect()
    }

    #[test]
    fn a_read_is_preferred_and_a_write_is_used_only_without_one() {
        assert!(
            code("todo: C, work_order: R", "a")[0]
                .starts_with("curl 'https://tgm.example.com/v2/api/work-orders'")
        );
        let create = &code("sensor_reading: CD", "a")[0];
        assert!(
            create.starts_with("curl -X POST 'https://tgm.example.com/v2/api/sensor-readings'")
        );
        assert!(create.ends_with("-d '{}'"));
    }

    #[test]
    fn each_language_is_told_of_the_ca_file() {
        let code = code_trusting(Some("/it's\n\u{2028}.pem"), "unit: R", "a");
        assert!(code[0].ends_with("--cacert '/it'\\''s\n\u{2028}.pem'"));
        assert!(code[1].contains(r#"    verify="/it's\n\u2028.pem","#));
        assert_eq!(
            code[2].lines().next(),
            Some(r#"// Run with NODE_EXTRA_CA_CERTS set to "/it's\n\u2028.pem""#)
        );
        assert!(code[3].starts_with("# First add the connection's CA file"));
        assert!(code[4].contains("TGM_CA_FILE='/it'"));
    }

    #[test]
    fn each_language_quotes_in_its_own_way() {
        let code = code("a/b$(c): R", r#"it's "$x" ’"#);
        assert!(code[0].contains("/api/a%2Fb%24%28c%29s'"));
        assert!(code[0].contains(r#"-H 'X-Tenant-ID: it'\''s "$x" ’'"#));
        assert!(code[1].contains(r#""X-Tenant-ID": "it's \"$x\" ’","#));
        assert!(code[2].contains(r#""X-Tenant-ID": "it's \"$x\" ’","#));
        assert!(code[3].contains(r#"'X-Tenant-ID' = 'it''s "$x" ’’'"#));
        assert!(code[4].contains(r#"TGM_TENANT_ID='it'\''s "$x" ’'"#));
    }
}
