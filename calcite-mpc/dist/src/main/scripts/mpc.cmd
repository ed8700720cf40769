@echo off
rem Runs the mpc command. JAVA_HOME chooses the JVM, and MPC_JAVA_OPTS gives it options, such as -Xmx8g.
setlocal EnableExtensions DisableDelayedExpansion

set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME:"=%\bin\java.exe"
set "VERSION="
for /f "tokens=4" %%v in ('""%JAVA%" -fullversion 2>&1"') do set "VERSION=%%~v"
for /f "delims=.+-" %%m in ("%VERSION%.") do set /a "MAJOR=%%m" 2>nul || set "MAJOR=0"
if not defined VERSION set "MAJOR=0"
if %MAJOR% lss 17 (
  echo mpc: Java 17 or later is needed. Install it, or set JAVA_HOME. 1>&2
  exit /b 1
)

for %%j in ("%~dp0..\lib\mpc.jar") do set "JAR=%%~fj" & set "STAMP=%%~zj-%%~tj"
if not exist "%JAR%" (
  echo mpc: lib\mpc.jar is missing. Put the folder bin on the PATH, and not a copy of mpc.cmd. 1>&2
  exit /b 1
)

rem The script mpc gives the reasons for these options, and for the class-data archive.
set "OPTIONS=-XX:MaxRAMPercentage=50 -Xlog:disable -Xlog:all=error:stderr -Dsun.misc.unsafe.memory.access=allow"
set "OPTIONS=%OPTIONS% -XX:Tier4InvocationThreshold=40000 -XX:Tier4CompileThreshold=60000"
set "OPTIONS=%OPTIONS% -XX:CompileCommand=quiet -XX:CompileCommand=exclude,jdk.internal.org.objectweb.asm.Frame::execute"
set "GIVEN=-%MPC_JAVA_OPTS% %JAVA_TOOL_OPTIONS% %JDK_JAVA_OPTIONS%"
set "GIVEN=%GIVEN:"=%"
if "%GIVEN:GC =%"=="%GIVEN%" set "OPTIONS=%OPTIONS% -XX:+UseParallelGC"

if not defined MPC_CACHE set "MPC_CACHE=%LOCALAPPDATA%\mpc"
set "STAMP=%STAMP:/=%"
set "STAMP=%STAMP::=%"
set "ARCHIVE=%MPC_CACHE%\mpc-%VERSION%-%STAMP: =%.jsa"
if not exist "%ARCHIVE%" call :archive >nul 2>&1 <nul
for %%a in ("%ARCHIVE%") do if "%%~za" gtr "0" set OPTIONS=%OPTIONS% "-XX:SharedArchiveFile=%ARCHIVE%"

"%JAVA%" %OPTIONS% %MPC_JAVA_OPTS% -jar "%JAR%" %*
exit /b %ERRORLEVEL%

:archive
mkdir "%MPC_CACHE%"
del /f /q "%MPC_CACHE%\mpc-%VERSION%-*.jsa"
type nul >"%ARCHIVE%" || exit /b
set "DRAFT=%ARCHIVE%.%RANDOM%"
"%JAVA%" %OPTIONS% -XX:TieredStopAtLevel=1 "-XX:ArchiveClassesAtExit=%DRAFT%" -cp "%JAR%" org.calcitempc.internal.cli.Rehearsal && move /y "%DRAFT%" "%ARCHIVE%"
del /f /q "%DRAFT%"
exit /b
