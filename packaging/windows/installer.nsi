; The per-user installer. make-installer compiles it, and defines VERSION, FILES and OUTPUT.

; NSIS for Windows has only 32-bit stubs. Debian's has both, and 64-bit Wine runs only this one.
!if /FileExists "${NSISDIR}\Stubs\lzma-amd64-unicode"
  Target amd64-unicode
!else
  Target x86-unicode
!endif

!define NAME "TGM Tokens"
!define PUBLISHER "TGM Tokens maintainers"
; The identifier in tauri.conf.json, under which the app sends its notifications.
!define APP_ID "app.tgm-tokens.desktop"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\${NAME}"
!define ICON "..\..\icons\icon.ico"

Name "${NAME}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\${NAME}"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation
RequestExecutionLevel user
ManifestDPIAware true
; Not solid, so that WebView2's large installer is unpacked only where it is needed.
SetCompressor lzma
AllowSkipFiles off
BrandingText "${NAME} ${VERSION}"

; This one takes four numbers, and no "-beta".
!searchparse "${VERSION}-" "" VERSION_NUMBERS "-"
VIProductVersion "${VERSION_NUMBERS}.0"
VIAddVersionKey ProductName "${NAME}"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey FileDescription "${NAME} Setup"
VIAddVersionKey CompanyName "${PUBLISHER}"
VIAddVersionKey LegalCopyright ""

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include checks.nsh
!include path.nsh
!include start-menu.nsh
!include webview2.nsh

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TITLE "Install ${NAME} ${VERSION}"
!define MUI_WELCOMEPAGE_TEXT "Setup installs the app and its command line, tgmctl, for your account only. \
  It needs no administrator rights.$\n$\n\
  It adds ${NAME} to the Start menu, and this folder to your PATH:$\n$\n$INSTDIR"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TITLE "${NAME} is installed"
!define MUI_FINISHPAGE_TEXT "The app is in the Start menu. To use tgmctl, open a new terminal."
!insertmacro MUI_PAGE_FINISH

!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the app and tgmctl. \
  Your tenants, connections, history and saved sign-ins are kept."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Function .onInit
  Call CheckFolder
FunctionEnd

Section
  Call RequireProgramsClosed

  SetOutPath $INSTDIR
  File "${FILES}\tgm-tokens.exe"
  File "${FILES}\tgmctl.exe"
  File "${FILES}\THIRD-PARTY-NOTICES.txt"
  ; A build by Microsoft's compiler has the loader inside the app.
  !if /FileExists "${FILES}\WebView2Loader.dll"
    File "${FILES}\WebView2Loader.dll"
  !else
    Delete "$INSTDIR\WebView2Loader.dll"
  !endif
  WriteUninstaller "$INSTDIR\uninstall.exe"

  Call AddToAppsAndFeatures
  Call AddToStartMenu
  Call AddToPath
  Call ProvideWebView2
SectionEnd

Function AddToAppsAndFeatures
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "${NAME}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\tgm-tokens.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" Publisher "${PUBLISHER}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation $INSTDIR
  WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
  ${GetSize} $INSTDIR "/M=tgm*.exe /S=0K /G=0" $0 $1 $2
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" EstimatedSize $0
FunctionEnd

; Otherwise a copy of the uninstaller would act on the folder that it was copied to.
Function un.onInit
  ReadRegStr $0 HKCU "${UNINSTALL_KEY}" InstallLocation
  ${IfThen} $0 != "" ${|} StrCpy $INSTDIR $0 ${|}
FunctionEnd

; Files are removed by name, never a folder with what is in it.
Section Uninstall
  Call un.RequireProgramsClosed

  ClearErrors
  Delete "$INSTDIR\tgm-tokens.exe"
  Delete "$INSTDIR\tgmctl.exe"
  Delete "$INSTDIR\WebView2Loader.dll"
  Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
  ${If} ${Errors}
    ${Stop} ${EXIT_FAILED} "Some files in $INSTDIR could not be removed. Close the programs that use them, and try again."
  ${EndIf}

  Call un.RemoveFromPath
  Call un.RemoveFromStartMenu
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  Delete "$INSTDIR\uninstall.exe"
  ; A folder cannot be removed while it is the current one.
  SetOutPath $TEMP
  RMDir $INSTDIR
SectionEnd
