//! Undoes an HTTP `Content-Encoding`.

use std::io::{self, Read};

use flate2::read::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};

#[derive(Debug)]
pub enum UnpackError {
    /// Neither gzip nor deflate.
    UnknownCoding,
    Damaged(io::Error),
    TooLarge,
}

/// `coding` is in lower case. Stops once the result is larger than `limit` bytes.
pub fn unpack(coding: &str, packed: &[u8], limit: usize) -> Result<Vec<u8>, UnpackError> {
    let is_zlib =
        matches!(*packed, [a, b, ..] if a % 16 == 8 && u16::from_be_bytes([a, b]) % 31 == 0);
    let decoder: Box<dyn Read> = match coding {
        "gzip" | "x-gzip" => Box::new(MultiGzDecoder::new(packed)),
        "deflate" if is_zlib => Box::new(ZlibDecoder::new(packed)),
        // .NET leaves out the zlib wrapper.
        "deflate" => Box::new(DeflateDecoder::new(packed)),
        _ => return Err(UnpackError::UnknownCoding),
    };
    let mut plain = Vec::new();
    (decoder.take(limit as u64 + 1).read_to_end(&mut plain)).map_err(UnpackError::Damaged)?;
    match plain.len() > limit {
        true => Err(UnpackError::TooLarge),
        false => Ok(plain),
    }
}
