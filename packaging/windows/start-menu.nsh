; The Start menu entry. Windows shows notifications only for an app whose identifier it knows.

!include Win\COM.nsh
!include Win\Propkey.nsh

!define SHORTCUT "$SMPROGRAMS\${NAME}.lnk"
!define APP_ID_KEY "Software\Classes\AppUserModelId\${APP_ID}"

Function AddToStartMenu
  CreateDirectory $SMPROGRAMS
  CreateShortcut "${SHORTCUT}" "$INSTDIR\tgm-tokens.exe"
  Call SetShortcutAppId
  WriteRegStr HKCU "${APP_ID_KEY}" DisplayName "${NAME}"
FunctionEnd

; CreateShortcut cannot set the identifier, so this opens the shortcut again through COM.
Function SetShortcutAppId
  StrCpy $1 0
  StrCpy $2 0
  StrCpy $3 "${SHORTCUT}"
  !insertmacro ComHlpr_CreateInProcInstance ${CLSID_ShellLink} ${IID_IShellLink} r0 ""
  ${IfThen} $0 P= 0 ${|} Return ${|}
  ${IUnknown::QueryInterface} $0 '("${IID_IPersistFile}", .r1)'
  ${IUnknown::QueryInterface} $0 '("${IID_IPropertyStore}", .r2)'
  ${If} $1 P<> 0
  ${AndIf} $2 P<> 0
    ${IPersistFile::Load} $1 '(r3, ${STGM_READWRITE}).r4'
    ${If} $4 = 0
      System::Call '*${SYSSTRUCT_PROPERTYKEY}(${PKEY_AppUserModel_ID}) p.r4'
      System::Call '*(&w${NSIS_MAX_STRLEN} "${APP_ID}") p.r5'
      ; A PROPVARIANT: its type, padding, and room for two pointers.
      System::Call '*(&i2 ${VT_LPWSTR}, &i2 0, i 0, p r5, p 0) p.r6'
      ${IPropertyStore::SetValue} $2 '(r4, r6)'
      ${IPropertyStore::Commit} $2 ""
      ${IPersistFile::Save} $1 '(r3, 1)'
      System::Free $4
      System::Free $5
      System::Free $6
    ${EndIf}
  ${EndIf}
  !insertmacro ComHlpr_SafeRelease $2
  !insertmacro ComHlpr_SafeRelease $1
  ${IUnknown::Release} $0 ""
FunctionEnd

Function un.RemoveFromStartMenu
  Delete "${SHORTCUT}"
  DeleteRegKey HKCU "${APP_ID_KEY}"
FunctionEnd
