use crate::support::*;

/// A server and a recording proxy, each of which answers with an empty list by itself.
async fn server_and_proxy() -> (RawServer, RawServer, String) {
    let proxy = RawServer::start(EMPTY_LIST).await;
    let url = format!("http://{}", proxy.address);
    (RawServer::start(EMPTY_LIST).await, proxy, url)
}

#[tokio::test]
async fn a_remote_call_goes_through_the_proxy() {
    let (server, proxy, url) = server_and_proxy().await;
    let target = format!("http://{}", server.address);
    let variables = [("HTTP_PROXY", url.as_str()), ("NO_PROXY", "other.test")];
    assert_eq!(list_in_child(&target, &variables).await, "listed");
    assert!(proxy.heads()[0].starts_with(&format!("GET {target}/api/admin/tokens HTTP/1.1")));
    assert_eq!(server.heads().len(), 0);
}

#[tokio::test]
async fn no_proxy_is_honoured() {
    let (server, proxy, url) = server_and_proxy().await;
    let variables = [("HTTP_PROXY", url.as_str()), ("NO_PROXY", "127.0.0.1")];
    assert_eq!(
        list_in_child(&server.address.to_string(), &variables).await,
        "listed"
    );
    assert_eq!((server.heads().len(), proxy.heads().len()), (1, 0));
}

#[tokio::test]
async fn the_local_server_is_never_proxied() {
    let (server, proxy, url) = server_and_proxy().await;
    let variables = [("HTTP_PROXY", url.as_str()), ("ALL_PROXY", &url)];
    let target = format!("local {}", server.address);
    assert_eq!(list_in_child(&target, &variables).await, "listed");
    assert_eq!((server.heads().len(), proxy.heads().len()), (1, 0));
}

#[tokio::test]
async fn a_jwt_for_loopback_does_not_go_to_a_proxy_elsewhere() {
    let server = RawServer::start(EMPTY_LIST).await;
    // DNS cannot carry a label this long, so even a wrong attempt stays on the machine.
    let elsewhere = format!("http://{}.invalid", "a".repeat(64));
    let variables = [("HTTP_PROXY", elsewhere.as_str())];
    assert_eq!(
        list_in_child(&server.address.to_string(), &variables).await,
        "listed"
    );
}

#[tokio::test]
async fn https_asks_for_a_tunnel_and_shows_the_proxy_no_jwt() {
    let proxy = RawServer::start("HTTP/1.1 407 Proxy Authentication Required\r\n\r\n").await;
    let (_socket, server) = closed_port();
    let url = format!("http://{}", proxy.address);
    let outcome = list_in_child(&format!("https://{server}"), &[("HTTPS_PROXY", &url)]).await;

    assert!(
        outcome.starts_with("Proxy: ") && outcome.contains("authorization"),
        "{outcome}"
    );
    let [head] = proxy.heads().try_into().unwrap();
    assert!(head.starts_with(&format!("CONNECT {server} ")) && !head.contains(JWT));
}

#[tokio::test]
async fn a_dead_proxy_is_blamed_without_its_password() {
    let server = RawServer::start(EMPTY_LIST).await;
    let (_socket, proxy) = closed_port();
    let url = format!("http://user:hunter2@{proxy}");
    let outcome = list_in_child(&server.address.to_string(), &[("http_proxy", &url)]).await;
    assert!(
        outcome.starts_with(&format!("Proxy: The proxy {proxy} ")),
        "{outcome}"
    );
    assert!(!outcome.contains("hunter2"));
}
