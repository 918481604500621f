; The reasons to stop before anything is changed, and how the user is told.

!define EXIT_FAILED 2
!define EXIT_RUNNING 3
!define EXIT_WRONG_FOLDER 4

Var Stderr

; Writes to standard error, or else to the terminal that started Setup.
!macro Print text
  System::Call 'kernel32::GetStdHandle(i -12) p.s'
  Pop $Stderr
  ${If} $Stderr P= 0
    System::Call 'kernel32::AttachConsole(i -1)'
    System::Call 'kernel32::GetStdHandle(i -12) p.s'
    Pop $Stderr
  ${EndIf}
  FileWrite $Stderr "${text}$\r$\n"
!macroend

; A silent run never waits for a click.
!define Tell "!insertmacro Tell"
!macro Tell text
  ${If} ${Silent}
    !insertmacro Print "${text}"
  ${Else}
    MessageBox MB_OK|MB_ICONEXCLAMATION "${text}"
  ${EndIf}
!macroend

!define Stop "!insertmacro Stop"
!macro Stop code text
  ${Tell} "${text}"
  SetErrorLevel ${code}
  Quit
!macroend

!macro RefuseAnothers file
  ${If} ${FileExists} "$INSTDIR\${file}"
    ${Stop} ${EXIT_WRONG_FOLDER} "$INSTDIR has another program's ${file}. Choose another folder with /D=FOLDER."
  ${EndIf}
!macroend

Function CheckFolder
  StrCpy $0 $INSTDIR
  ; NSIS silently takes the default in place of a /D that it finds unusable, so read that again.
  System::Call 'kernel32::GetCommandLineW() p.r1'
  StrCpy $2 '"/D='
  System::Call 'shlwapi::StrStrW(p r1, w r2) p.r2'
  ${If} $2 P<> 0
    ${Stop} ${EXIT_WRONG_FOLDER} "Give /D=FOLDER last, with no quote before it."
  ${EndIf}
  System::Call 'shlwapi::StrStrW(p r1, w " /D=") p.r1'
  ${If} $1 P<> 0
    System::Call 'kernel32::lstrcpynW(w .r0, p r1, i ${NSIS_MAX_STRLEN})'
    StrCpy $0 $0 "" 4
    System::Call 'shlwapi::PathUnquoteSpacesW(w r0r0)'
    ${IfThen} $0 == "" ${|} StrCpy $0 $INSTDIR ${|}
  ${EndIf}
  System::Call 'kernel32::GetFullPathNameW(w r0, i ${NSIS_MAX_STRLEN}, w .r0, p 0)'
  StrCpy $INSTDIR $0

  System::Call 'shlwapi::StrChrW(w r0, i 59) p.r0'
  ${If} $0 P<> 0
    ${Stop} ${EXIT_WRONG_FOLDER} "A folder with a semicolon in its name cannot be on PATH. Choose another with /D=FOLDER."
  ${EndIf}

  StrCpy $0 "$LOCALAPPDATA\tgm-tokens"
  Call RefuseDataFolder
  ReadEnvStr $0 TGM_DATA_DIR
  ${IfThen} $0 != "" ${|} Call RefuseDataFolder ${|}

  ; A second copy would leave the first ahead of it on PATH, with no way to uninstall it.
  ReadRegStr $0 HKCU "${UNINSTALL_KEY}" InstallLocation
  ${If} $0 != ""
  ${AndIf} $0 != $INSTDIR
  ${AndIf} ${FileExists} "$0\uninstall.exe"
    ${Stop} ${EXIT_WRONG_FOLDER} "${NAME} is already installed in $0. Uninstall it before you install it elsewhere."
  ${EndIf}

  ${If} $0 != $INSTDIR
  ${AndIfNot} ${FileExists} "$INSTDIR\tgm-tokens.exe"
    !insertmacro RefuseAnothers uninstall.exe
    !insertmacro RefuseAnothers THIRD-PARTY-NOTICES.txt
    !insertmacro RefuseAnothers WebView2Loader.dll
  ${EndIf}
FunctionEnd

; Stops if $INSTDIR is the folder $0, or lies inside it.
Function RefuseDataFolder
  StrCpy $0 "$0\"
  System::Call 'kernel32::GetFullPathNameW(w r0, i ${NSIS_MAX_STRLEN}, w .r0, p 0)'
  StrLen $1 $0
  StrCpy $1 "$INSTDIR\" $1
  ${If} $0 == $1
    ${Stop} ${EXIT_WRONG_FOLDER} "$INSTDIR is where ${NAME} keeps your data. Choose another folder with /D=FOLDER."
  ${EndIf}
FunctionEnd

; A running program is never ended, because it may hold the only copy of a new token's value.
!macro RequireClosed file
  StrCpy $1 "$INSTDIR\${file}"
  ${Do}
    ; Windows refuses to open a running program for writing, with error 32.
    System::Call 'kernel32::CreateFileW(w r1, i 0x40000000, i 7, p 0, i 3, i 0, p 0) p.r0 ?e'
    Pop $2
    ${If} $0 P<> -1
      System::Call 'kernel32::CloseHandle(p r0)'
      ${Break}
    ${EndIf}
    ${IfThen} $2 <> 32 ${|} ${Break} ${|}
    StrCpy $2 "${file} is running, so nothing was changed. Save any token value that it shows, close it, and try again."
    ${If} ${Silent}
      ${Stop} ${EXIT_RUNNING} $2
    ${ElseIf} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION $2 IDCANCEL`
      SetErrorLevel ${EXIT_RUNNING}
      Quit
    ${EndIf}
  ${Loop}
!macroend

!macro CheckFunctions un
  Function ${un}RequireProgramsClosed
    !insertmacro RequireClosed tgm-tokens.exe
    !insertmacro RequireClosed tgmctl.exe
  FunctionEnd
!macroend
!insertmacro CheckFunctions ""
!insertmacro CheckFunctions un.
