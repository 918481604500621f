use proptest::prelude::*;
use tgm_client::BaseUrl;

use crate::support::{JWT, VALUE};

fn tidied(pasted: &str) -> Option<String> {
    pasted.parse::<BaseUrl>().ok().map(|url| url.to_string())
}

#[test]
fn an_address_works_as_people_paste_it() {
    for (pasted, expected) in [
        ("tgm.example.com", "https://tgm.example.com"),
        (
            "  HTTPS://TGM.example.com:443/ \n",
            "https://tgm.example.com",
        ),
        ("“tgm.example.com/api/”", "https://tgm.example.com"),
        ("tgm.test:8443/Plant//API", "https://tgm.test:8443/Plant"),
        ("tgm.test/api/tgm", "https://tgm.test/api/tgm"),
        (
            "https://tgm.test/plant/api/admin/tokens/7?a=b#c",
            "https://tgm.test/plant",
        ),
        ("tgm.test/o'#", "https://tgm.test/o%27"),
        ("api.example.com", "https://api.example.com"),
        ("localhost:1337", "http://localhost:1337"),
        ("[::1]:1337/api", "http://[::1]:1337"),
        ("https://127.0.0.1", "https://127.0.0.1"),
        ("énergie.test", "https://xn--nergie-9ua.test"),
    ] {
        assert_eq!(tidied(pasted).as_deref(), Some(expected), "{pasted}");
    }
}

#[test]
fn what_is_not_an_address_is_refused_beside_its_field() {
    for pasted in [
        " ",
        "file:///etc",
        "https:/tgm.test",
        "tgm test",
        "tgm.test',",
        "tgm.test:99999",
        "admin@example.com",
        "https://admin:pw@tgm.test",
        VALUE,
        JWT,
        &"a".repeat(2001),
    ] {
        let refusal = pasted.parse::<BaseUrl>().unwrap_err();
        assert_eq!(refusal.field.as_deref(), Some("baseUrl"), "{pasted}");
    }
}

proptest! {
    #[test]
    fn a_saved_address_reads_back_unchanged(
        pasted in "(https?://)?[a-zé0-9.]{1,8}(:[0-9]{1,4})?(/(api|admin|[a-z.%' \\\\?#]{0,3})){0,4}",
    ) {
        if let Some(saved) = tidied(&pasted) {
            prop_assert_eq!(tidied(&saved), Some(saved.clone()));
        }
    }

    #[test]
    fn decoration_never_changes_the_server(
        host in "[a-z]{1,8}\\.test",
        before in " {0,2}\"?(https://)?",
        after in "(/api)?/{0,2}\"?\\s{0,2}",
    ) {
        prop_assert_eq!(tidied(&format!("{before}{host}{after}")), Some(format!("https://{host}")));
    }
}
