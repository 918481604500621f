//! HTTP client for the token routes of any TGM server.
