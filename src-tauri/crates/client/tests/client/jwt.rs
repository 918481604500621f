use proptest::prelude::*;
use tgm_client::jwt::{Claims, claims, from_pasted};
use tgm_model::Jwt;

use crate::support::{JWT, VALUE};

#[test]
fn each_wrong_paste_is_explained() {
    for (pasted, words) in [
        ("Bearer ", "Paste the JWT"),
        (&format!("Bearer {VALUE}"), "This is an API token"),
        (&JWT[..30], "not a whole JWT"),
        (&JWT[2..], "not a whole JWT"),
        ("tgm.example.com", "not a whole JWT"),
        (&format!("{JWT}{}", "a".repeat(16_000)), "at most 16000"),
    ] {
        let refusal = from_pasted(pasted).unwrap_err();
        assert!(refusal.message.contains(words), "{refusal}");
        assert_eq!(refusal.field.as_deref(), Some("jwt"));
    }
}

#[test]
fn claims_are_read_where_there_are_any() {
    let admin = Claims {
        account: Some("admin".into()),
        ..Claims::default()
    };
    assert_eq!(claims(&Jwt::new(JWT)), admin);
    assert_eq!(claims(&Jwt::new("a.b.c.d.e")), Claims::default());
}

proptest! {
    #[test]
    fn wrapping_is_stripped(
        before in "\\s{0,2}[\"'“]?(Authorization: )?((?i-u:bearer) )?\"?",
        gap in "(\r?\n {0,4})?",
        at in 0..JWT.len(),
        after in "[\"'”]?,?\\s{0,2}",
    ) {
        let pasted = format!("{before}{}{gap}{}{after}", &JWT[..at], &JWT[at..]);
        let jwt = from_pasted(&pasted).unwrap();
        prop_assert_eq!(jwt.expose(), JWT);
    }

    #[test]
    fn whatever_is_accepted_fits_in_a_header(tail in ".{0,6}") {
        if let Ok(jwt) = from_pasted(&format!("{JWT}{tail}")) {
            prop_assert!(jwt.expose().bytes().all(|byte| byte.is_ascii_graphic()));
        }
    }
}
