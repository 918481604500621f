//! The local stand-in for a TGM server.
