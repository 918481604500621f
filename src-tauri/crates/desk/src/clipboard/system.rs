use std::time::Duration;

use arboard::Error;

use super::Board;

/// On Linux the copied text lives only as long as this handle.
#[derive(Default)]
pub(super) struct System(Option<arboard::Clipboard>);

impl System {
    fn handle(&mut self) -> Result<&mut arboard::Clipboard, Error> {
        Ok(match &mut self.0 {
            Some(handle) => handle,
            empty => empty.insert(arboard::Clipboard::new()?),
        })
    }
}

impl Board for System {
    fn set(&mut self, text: &str, is_secret: bool) -> Result<(), Error> {
        let set = self.handle()?.set();
        let set = if is_secret { concealed(set) } else { set };
        set.text(text)
    }

    fn get(&mut self) -> Result<Option<String>, Error> {
        match self.handle()?.get_text() {
            // What is not UTF-8 is not ours.
            Err(Error::ContentNotAvailable | Error::ConversionFailure) => Ok(None),
            other => other.map(Some),
        }
    }

    fn clear(&mut self) -> Result<(), Error> {
        self.handle()?.clear()
    }

    fn pause(&mut self, time: Duration) {
        std::thread::sleep(time);
    }
}

fn concealed(set: arboard::Set<'_>) -> arboard::Set<'_> {
    #[cfg(target_os = "windows")]
    return arboard::SetExtWindows::exclude_from_monitoring(set);
    #[cfg(target_os = "macos")]
    return arboard::SetExtApple::exclude_from_history(set);
    #[cfg(not(any(target_os = "windows", target_os = "macos")))]
    return arboard::SetExtLinux::exclude_from_history(set);
}
