//! Everything the desktop app does, free of any window.
