// Stands in for an older release's programs, and for Microsoft's installer of WebView2.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

#define WEBVIEW2 "Software\\Microsoft\\EdgeUpdate\\Clients\\{F3017226-FE2A-4295-8BDF-00C3A9A7E4C5}"

int main(int count, char **arguments) {
  if (count == 3 && !strcmp(arguments[1], "/silent") && !strcmp(arguments[2], "/install")) {
    if (getenv("STAND_IN_FAILS")) return 0x80040902;
    return RegSetKeyValueA(HKEY_CURRENT_USER, WEBVIEW2, "pv", REG_SZ, "1.2.3.4", 8);
  }
  puts("running");
  fflush(stdout);
  Sleep(INFINITE);
}
