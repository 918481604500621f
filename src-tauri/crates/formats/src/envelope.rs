//! Finds the items in a saved reply, whichever way its server wraps them.

use serde_json::value::RawValue;

use crate::error::{excerpt, excerpts};
use crate::json::{self, Member, is_object, letters, member};

/// Names under which servers put their items, the likeliest first.
const WRAPPERS: &str = "data content items results records rows value values list entries elements \
                        docs hits result payload response embedded d tokens apitokens definitions \
                        token apitoken";
const TOTALS: &str = "totalelements totalcount totalitems totalrecords totalresults totalsize \
                      odatacount total count";
/// The other names that describe a reply, and not an item.
const PAGING: &str = "meta metadata pagination paging pageable pageinfo page pages pagesize \
                      pagenumber pagecount pageindex perpage currentpage lastpage totalpages size \
                      number numberofelements limit offset skip first last empty sort next prev \
                      previous cursor nextcursor hasmore hasnext hasprevious links success ok \
                      status code message timestamp odatacontext odatanextlink";
/// Those of them that a record hardly has, unlike `total`, `status` or `size`.
const ONLY_PAGING: &str = "totalelements totalcount totalitems totalrecords totalresults odatacount \
                           pagination paging pageable pageinfo page pagesize pagenumber pageindex \
                           perpage currentpage lastpage totalpages numberofelements offset \
                           nextcursor hasmore hasnext odatanextlink";
const MAX_LEVELS: usize = 4;

/// What a reply is searched for.
#[derive(Clone, Copy)]
pub(crate) struct Sought {
    /// What the notes call the items.
    pub noun: &'static str,
    /// The field that tells an item, which may hold a list of its own, from a wrapper.
    pub key: &'static str,
    pub is_key_required: bool,
}

impl Sought {
    pub fn is_item(self, members: &[Member]) -> bool {
        members.iter().any(|(name, _)| letters(name) == self.key)
    }
}

#[derive(Default)]
pub(crate) struct Opened<'a> {
    pub items: Vec<&'a RawValue>,
    /// The name that they stand under.
    pub name: String,
    pub notes: Vec<String>,
}

/// The names that lead to the items, and the members passed on the way.
#[derive(Default)]
struct Route<'a> {
    names: Vec<String>,
    beside: Vec<Member<'a>>,
    items: Vec<&'a RawValue>,
}

/// `None` if the object is no envelope.
pub(crate) fn open<'a>(members: &[Member<'a>], sought: Sought) -> Option<Opened<'a>> {
    let (noun, mut notes) = (sought.noun, Vec::new());
    let list = to_list(members, sought, 0).filter(|_| !holds_one_item(members, sought));
    let route = list.or_else(|| {
        let (name, item) = wrappers(members).find(|(_, value)| is_object(value))?;
        let inner = json::members(item).ok()?;
        let is_item = sought.is_item(&inner);
        if letters(name) != "data" && (!is_item || sought.is_item(members)) {
            return None;
        }
        let mut lists = wrappers(&inner).chain(inner.first().filter(|_| inner.len() == 1));
        if let Some((list, _)) = lists.find(|(_, list)| !is_item && objects(list).is_some()) {
            let (name, list) = (excerpt(name), excerpt(list));
            notes.push(format!(
                "{name} is read as one item, with {list} as one of its fields."
            ));
        }
        let items = vec![*item];
        Some(
            Route {
                items,
                ..Route::default()
            }
            .under(name, members),
        )
    })?;
    if route.names != ["data"] {
        let path = excerpt(&route.names.join("."));
        notes.push(format!("The {noun} were read from {path}."));
    }
    notes.extend(left_out(&route.beside));
    let held = route.items.len() as u64;
    if let Some(total) = total(&route.beside, 0).filter(|&total| total > held) {
        notes.push(format!(
            "The reply is one page, with {held} of the {total} {noun}."
        ));
    }
    Some(Opened {
        items: route.items,
        name: route.names.last()?.clone(),
        notes,
    })
}

/// Names what is dropped, but for nulls and the `meta` that every TGM reply has.
pub(crate) fn left_out(members: &[Member]) -> Option<String> {
    let dropped = (members.iter()).filter(|(name, value)| name != "meta" && value.get() != "null");
    let names: Vec<_> = dropped.map(|(name, _)| name).collect();
    (!names.is_empty()).then(|| format!("Left out {}.", excerpts(&names)))
}

/// In TGM's own form, an object in `data` is one item, whatever lists it holds. It is a page only
/// if it has a wrapper and nothing else, or one list and nothing but paging beside it.
fn holds_one_item(members: &[Member], sought: Sought) -> bool {
    let inner = member(members, "data").and_then(|data| json::members(data).ok());
    inner
        .filter(|_| !sought.is_key_required)
        .is_some_and(|inner| {
            let is_listed = |name: &str| ONLY_PAGING.split(' ').any(|known| known == letters(name));
            let is_paged = inner.iter().any(|(name, _)| is_listed(name))
                && inner.iter().filter(|member| !says_nothing(member)).count() == 1;
            !(is_paged || (inner.len() == 1 && wrappers(&inner).next().is_some()))
        })
}

/// Whether the object is nothing but a wrapped list.
pub(crate) fn is_page(members: &[Member], sought: Sought) -> bool {
    !sought.is_item(members)
        && !holds_one_item(members, sought)
        && to_list(members, sought, 0).is_some_and(|route| {
            route.items.first().is_some_and(|item| is_object(item))
                && route.beside.iter().all(says_nothing)
        })
}

pub(crate) fn error<'a>(members: &[Member<'a>]) -> Option<&'a RawValue> {
    member(members, "error").filter(|error| error.get() != "null")
}

pub(crate) fn is_paging(name: &str) -> bool {
    let name = letters(name);
    PAGING
        .split(' ')
        .chain(TOTALS.split(' '))
        .any(|known| known == name)
}

fn to_list<'a>(members: &[Member<'a>], sought: Sought, level: usize) -> Option<Route<'a>> {
    let telling: Vec<_> = members
        .iter()
        .filter(|member| !says_nothing(member))
        .collect();
    let (name, value) = match telling[..] {
        // TGM's own form, whatever stands beside it.
        _ if level == 0 && member(members, "data").is_some() => wrappers(members).next()?,
        _ if sought.is_item(members) || level == MAX_LEVELS => return None,
        _ if level == 0 => {
            wrappers(members).find(|(_, value)| value.get().starts_with(['[', '{']))?
        }
        [only]
            if members.len() == 1
                || total(members, level).is_some()
                || wrappers(members).any(|(name, _)| *name == only.0) =>
        {
            only
        }
        _ if sought.is_key_required || total(members, level).is_some() => {
            wrappers(members).find(|(_, value)| objects(value).is_some())?
        }
        // Further in, a list with anything else beside it may be a field of one item.
        _ => return None,
    };
    let is_data = level == 0 && letters(name) == "data";
    let items = if is_data {
        json::items(value)
    } else {
        objects(value)
    };
    let route = match items {
        Some(items) => Route {
            items,
            ..Route::default()
        },
        None => to_list(&json::members(value).ok()?, sought, level + 1)?,
    };
    Some(route.under(name, members))
}

impl<'a> Route<'a> {
    fn under(mut self, name: &str, members: &[Member<'a>]) -> Self {
        let own = members.iter().position(|(own, _)| own == name);
        let others = members
            .iter()
            .enumerate()
            .filter(|&(index, _)| Some(index) != own);
        self.beside.extend(others.map(|(_, member)| member.clone()));
        self.names.insert(0, name.to_owned());
        self
    }
}

fn wrappers<'m, 'a>(members: &'m [Member<'a>]) -> impl Iterator<Item = &'m Member<'a>> {
    let named = |wanted| members.iter().find(|(name, _)| letters(name) == wanted);
    WRAPPERS.split(' ').filter_map(named)
}

fn objects(list: &RawValue) -> Option<Vec<&RawValue>> {
    json::items(list).filter(|items| items.first().is_none_or(|item| is_object(item)))
}

fn says_nothing((name, value): &Member) -> bool {
    value.get() == "null" || is_paging(name)
}

/// How many items the server has, if it says.
fn total(members: &[Member], level: usize) -> Option<u64> {
    let stated = TOTALS.split(' ').find_map(|wanted| {
        let (_, value) = members.iter().find(|(name, _)| letters(name) == wanted)?;
        value.get().parse().ok()
    });
    let mut inner = members
        .iter()
        .filter(|(name, _)| level < MAX_LEVELS && is_paging(name));
    stated.or_else(|| inner.find_map(|(_, value)| total(&json::members(value).ok()?, level + 1)))
}
