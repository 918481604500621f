//! A list, bare or in an envelope, whole or paged as Strapi or Spring would page it.

use serde_json::Value;

use super::value::{count, field};

pub struct Page<'a> {
    pub rows: &'a [Value],
    pub page_count: Option<usize>,
    pub total: Option<usize>,
    /// Strapi counts pages from 1, Spring from 0.
    first_number: usize,
    size: Option<(&'static str, usize)>,
}

impl<'a> Page<'a> {
    pub fn read(body: &'a Value) -> Option<Self> {
        let data = field(body, &["data"]).unwrap_or(body);
        let spring_rows = data.get("content");
        let rows = spring_rows.unwrap_or(data).as_array()?;
        let figures = ["/meta/pagination", "/pagination", "/meta", "/page"]
            .iter()
            .filter_map(|place| body.pointer(place))
            .chain([data, body])
            .filter(|place| place.is_object())
            .collect::<Vec<_>>();
        let figure = |names: &[&str]| figures.iter().find_map(|at| count(field(at, names)?));
        Some(Self {
            rows,
            page_count: figure(&["pageCount", "totalPages"]),
            total: figure(&["total", "totalElements"]),
            first_number: figure(&["page", "number"])
                .unwrap_or(usize::from(spring_rows.is_none()))
                .min(1),
            size: ["pageSize", "size"]
                .into_iter()
                .find_map(|name| Some((name, figure(&[name])?))),
        })
    }

    /// The query for the page that follows `fetched` pages, this being the first.
    pub fn query_after(&self, fetched: usize) -> Vec<(&'static str, String)> {
        [("page", self.first_number + fetched)]
            .into_iter()
            .chain(self.size)
            .map(|(name, number)| (name, number.to_string()))
            .collect()
    }
}
