/// What goes wrong at one request. Trouble with a read meets the client's other tries of it too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The connection closes, and the request has no effect.
    DroppedBefore,
    /// The request takes effect, and the connection closes.
    DroppedAfter,
    /// The request has no effect, and gets this status.
    Status(u16),
    /// The request takes effect, but it and all later ones get 503.
    Outage,
    /// Just before the request, someone takes a permission from its token and rewrites the
    /// description. A request that names no token stands for the first.
    ColleagueEdits,
    /// Likewise, someone revokes the token.
    ColleagueRevokes,
}

impl Fault {
    pub const ALL: [Self; 8] = [
        Self::DroppedBefore,
        Self::DroppedAfter,
        Self::Status(401),
        Self::Status(429),
        Self::Status(503),
        Self::Outage,
        Self::ColleagueEdits,
        Self::ColleagueRevokes,
    ];
}
