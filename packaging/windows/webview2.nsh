; The window is drawn by Microsoft's WebView2 Runtime. tgmctl needs none, so its absence fails nothing.

!define WEBVIEW2_KEY "Software\Microsoft\EdgeUpdate\Clients\{F3017226-FE2A-4295-8BDF-00C3A9A7E4C5}"

; Sets $0 to the version that is installed for the computer or for this user, or to "".
Function FindWebView2
  SetRegView 32
  ReadRegStr $0 HKLM "${WEBVIEW2_KEY}" pv
  SetRegView default
  ${If} $0 == ""
  ${OrIf} $0 == "0.0.0.0"
    ReadRegStr $0 HKCU "${WEBVIEW2_KEY}" pv
  ${EndIf}
  ; Its uninstaller may leave this version behind.
  ${IfThen} $0 == "0.0.0.0" ${|} StrCpy $0 "" ${|}
FunctionEnd

Function ProvideWebView2
  Call FindWebView2
  ${IfThen} $0 != "" ${|} Return ${|}

  StrCpy $1 "is not on this computer"
  !if /FileExists "${FILES}\WebView2Setup.exe"
    DetailPrint "Installing the Microsoft Edge WebView2 Runtime"
    InitPluginsDir
    SetCompress off
    File "/oname=$PLUGINSDIR\WebView2Setup.exe" "${FILES}\WebView2Setup.exe"
    SetCompress auto
    ClearErrors
    ExecWait '"$PLUGINSDIR\WebView2Setup.exe" /silent /install' $1
    ${If} ${Errors}
      StrCpy $1 "could not be installed (its installer was not allowed to start)"
    ${Else}
      IntFmt $1 "could not be installed (code 0x%08X)" $1
    ${EndIf}
    Call FindWebView2
    ${IfThen} $0 != "" ${|} Return ${|}
  !endif

  ${Tell} "The ${NAME} window needs the Microsoft Edge WebView2 Runtime, which $1.$\r$\n$\r$\n\
    Ask your IT department for it, or get the Evergreen Standalone Installer from \
    https://developer.microsoft.com/microsoft-edge/webview2 on any computer and run it on this one.$\r$\n$\r$\n\
    ${NAME} itself is installed, and tgmctl works without WebView2."
FunctionEnd
