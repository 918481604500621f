/// Whether this is a Windows build that Wine runs, which sets the variable in every process.
pub fn is_under_wine() -> bool {
    cfg!(windows) && std::env::var_os("WINECONFIGDIR").is_some()
}
