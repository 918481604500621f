mod create;
mod delete;
mod list;
mod regenerate;
mod revoke;
mod update;

/// What every token in a reply has, in order.
pub const FIELDS: [&str; 11] = [
    "id",
    "name",
    "description",
    "tokenPreview",
    "status",
    "isFullAccess",
    "expiresAt",
    "permissions",
    "permissionsSummary",
    "createdAt",
    "lastUsedAt",
];
