; Adds $INSTDIR to the user's PATH, and takes it off again.
;
; NSIS cuts a string at 1,024 characters, so the value stays in a buffer and only one entry at a time
; becomes a string. The rest is written back as it was read, with its type and its %VARIABLES%.

!include Win\WinError.nsh
!include WinMessages.nsh

!define /ifndef REG_SZ 1
!define /ifndef REG_EXPAND_SZ 2
!define SEMICOLON 59
; The longest that an environment variable can be.
!define PATH_LIMIT 32766
!define /math PATH_BYTES ${PATH_LIMIT} * 2

Var PathKey
Var PathType
Var PathText
Var EntryStart
Var EntryEnd

!macro PathFunctions un
  ; Sets the error flag unless the whole value is in $PathText. An absent value reads as empty.
  Function ${un}ReadPath
    ; Zeroed and with room to spare, so the text has an end even if it was stored without one.
    System::Call '*(&w${PATH_LIMIT}, &w2) p.s'
    Pop $PathText
    ; 0x80000001 is HKEY_CURRENT_USER, and 3 is the right to read and set values.
    System::Call 'advapi32::RegCreateKeyExW(p -2147483647, w "Environment", i 0, p 0, i 0, i 3, p 0, *p .s, p 0) i.r0'
    Pop $PathKey
    ${If} $0 = 0
      System::Call 'advapi32::RegQueryValueExW(p $PathKey, w "Path", p 0, *i .s, p $PathText, *i ${PATH_BYTES}) i.r0'
      Pop $PathType
    ${EndIf}
    ClearErrors
    ${If} $0 = ${ERROR_FILE_NOT_FOUND}
      StrCpy $PathType ${REG_EXPAND_SZ}
    ${ElseIf} $0 <> 0
      SetErrors
    ${ElseIf} $PathType <> ${REG_SZ}
    ${AndIf} $PathType <> ${REG_EXPAND_SZ}
      SetErrors
    ${EndIf}
  FunctionEnd

  ; Points $EntryStart and $EntryEnd at the last entry that means $INSTDIR. With none, $EntryStart is 0.
  Function ${un}FindEntry
    StrCpy $EntryStart 0
    StrCpy $0 $PathText
    ${Do}
      System::Call 'shlwapi::StrCSpnW(p r0, w ";") i.r1'
      IntOp $2 $1 * 2
      IntPtrOp $2 $0 + $2
      ${If} $1 < ${NSIS_MAX_STRLEN}
        IntOp $1 $1 + 1
        System::Call 'kernel32::lstrcpynW(w .r3, p r0, i r1)'
        System::Call 'shlwapi::PathUnquoteSpacesW(w r3r3)'
        ${IfThen} $PathType = ${REG_EXPAND_SZ} ${|} ExpandEnvStrings $3 $3 ${|}
        ${If} $3 == $INSTDIR
        ${OrIf} $3 == "$INSTDIR\"
          StrCpy $EntryStart $0
          StrCpy $EntryEnd $2
        ${EndIf}
      ${EndIf}
      System::Call '*$2(&i2 .r3)'
      IntPtrOp $0 $2 + 2
    ${LoopUntil} $3 = 0
  FunctionEnd

  ; Sets the error flag if it fails.
  Function ${un}WritePath
    System::Call 'kernel32::lstrlenW(p $PathText) i.r0'
    ${If} $0 = 0
      System::Call 'advapi32::RegDeleteValueW(p $PathKey, w "Path") i.r0'
    ${Else}
      IntOp $0 $0 + 1
      IntOp $0 $0 * 2
      System::Call 'advapi32::RegSetValueExW(p $PathKey, w "Path", i 0, i $PathType, p $PathText, i r0) i.r0'
    ${EndIf}
    ; Explorer reads the value again, and gives it to the terminals that it starts from now on.
    SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
    ClearErrors
    ${IfThen} $0 <> 0 ${|} SetErrors ${|}
  FunctionEnd
!macroend
!insertmacro PathFunctions ""
!insertmacro PathFunctions un.

Function AddToPath
  Call ReadPath
  IfErrors failed
  Call FindEntry
  ${IfThen} $EntryStart P<> 0 ${|} Return ${|}

  ; A closing semicolon stays at the end, so that removing the entry gives back the same text.
  System::Call 'kernel32::lstrlenW(p $PathText) i.r0'
  StrCpy $2 $INSTDIR
  ${If} $0 > 0
    IntOp $1 $0 - 1
    IntOp $1 $1 * 2
    IntPtrOp $1 $PathText + $1
    System::Call '*$1(&i2 .r1)'
    StrCpy $2 ";$INSTDIR"
    ${IfThen} $1 = ${SEMICOLON} ${|} StrCpy $2 "$INSTDIR;" ${|}
  ${EndIf}
  StrLen $1 $2
  IntOp $0 $0 + $1
  ${IfThen} $0 >= ${PATH_LIMIT} ${|} Goto failed ${|}

  System::Call 'kernel32::lstrcatW(p $PathText, w r2)'
  Call WritePath
  IfErrors failed
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" AddedToPath 1
  Return

  failed:
  ${Tell} "Your PATH is too long or cannot be changed, so it was left as it is. tgmctl is in $INSTDIR."
FunctionEnd

Function un.RemoveFromPath
  ; An entry that the user made is theirs.
  ReadRegDWORD $0 HKCU "${UNINSTALL_KEY}" AddedToPath
  ${IfThen} $0 <> 1 ${|} Return ${|}
  Call un.ReadPath
  IfErrors failed
  Call un.FindEntry
  ${IfThen} $EntryStart P= 0 ${|} Return ${|}

  ; One semicolon goes with it: the one after, or else the one before.
  System::Call '*$EntryEnd(&i2 .r0)'
  ${If} $0 = ${SEMICOLON}
    IntPtrOp $EntryEnd $EntryEnd + 2
  ${ElseIf} $EntryStart P<> $PathText
    IntPtrOp $EntryStart $EntryStart - 2
  ${EndIf}
  System::Call 'kernel32::lstrlenW(p $EntryEnd) i.r0'
  IntOp $0 $0 + 1
  IntOp $0 $0 * 2
  System::Call 'kernel32::RtlMoveMemory(p $EntryStart, p $EntryEnd, p r0)'
  Call un.WritePath
  IfErrors failed
  Return

  failed:
  ${Tell} "Your PATH cannot be changed, so $INSTDIR is still on it."
FunctionEnd
