; The Windows setup program. It installs for one user, so it needs no administrator.
; make_installer.py defines VERSION, BUNDLE, ICON and SETUP.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
Name "tolgui ${VERSION}"
OutFile "${SETUP}"
; The folder is not a choice: setup and the uninstaller empty it, so it must be ours alone.
InstallDir "$LOCALAPPDATA\Programs\tolgui"

!include LogicLib.nsh
!include MUI2.nsh
!define WINDOW "$INSTDIR\tolgui-window.exe"
!define CLASSES "Software\Classes"
!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\tolgui"
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro RemoveFiles
  ${Do}
    Delete "$INSTDIR\tolgui.exe"
    ${IfNot} ${FileExists} "$INSTDIR\tolgui.exe"
      ${Break}
    ${EndIf}
    MessageBox MB_RETRYCANCEL "tolgui is running. Close it first." /SD IDCANCEL IDRETRY +2
    Abort
  ${Loop}
  Delete "${WINDOW}"
  RMDir /r "$INSTDIR\_internal"
  RMDir /r "$INSTDIR\licenses"
!macroend

!macro AnnounceFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
  !insertmacro RemoveFiles
  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\tolgui.lnk" "${WINDOW}"

  WriteRegStr HKCU "${CLASSES}\.tolgui" "" "tolgui.session"
  WriteRegStr HKCU "${CLASSES}\tolgui.session" "" "tolgui session"
  WriteRegStr HKCU "${CLASSES}\tolgui.session\DefaultIcon" "" "${WINDOW},0"
  WriteRegStr HKCU "${CLASSES}\tolgui.session\shell\open\command" "" '"${WINDOW}" "%1"'
  !insertmacro AnnounceFileTypes

  WriteRegStr HKCU "${ENTRY}" DisplayName "tolgui"
  WriteRegStr HKCU "${ENTRY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${ENTRY}" DisplayIcon "${WINDOW}"
  WriteRegStr HKCU "${ENTRY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegDWORD HKCU "${ENTRY}" NoModify 1
  WriteRegDWORD HKCU "${ENTRY}" NoRepair 1
SectionEnd

; Sessions and preferences are the user's, and stay.
Section Uninstall
  !insertmacro RemoveFiles
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\tolgui.lnk"
  DeleteRegKey HKCU "${CLASSES}\.tolgui"
  DeleteRegKey HKCU "${CLASSES}\tolgui.session"
  DeleteRegKey HKCU "${ENTRY}"
  !insertmacro AnnounceFileTypes
SectionEnd
