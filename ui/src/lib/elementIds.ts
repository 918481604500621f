/** The ids of the controls that keyboard shortcuts focus or press. */
export const SEARCH_ID = "search";
export const NEW_TOKEN_ID = "new-token";
