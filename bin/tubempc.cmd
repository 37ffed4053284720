@echo off
rem Runs tubempc from this clone, and builds it first if it is missing or out of date.
rem JAVA_OPTS goes to Java. TUBEMPC_CLASSPATH adds jars, such as solver back ends.
setlocal
set "TUBEMPC_ROOT=%~dp0.."
set "TUBEMPC_JAR=%TUBEMPC_ROOT%\simulator\target\launcher\tubempc.jar"
if not exist "%TUBEMPC_JAR%" goto build

rem cmd cannot compare the times of files. Without PowerShell, the jar counts as current.
powershell -NoProfile -NonInteractive -Command "Set-Location -LiteralPath $env:TUBEMPC_ROOT; $built = (Get-Item -LiteralPath $env:TUBEMPC_JAR).LastWriteTime; $modules = 'rpi-core', 'tube-mpc', 'simulator'; $sources = @(Get-Item pom.xml) + @($modules | ForEach-Object { Get-Item ($_ + '/pom.xml'); Get-ChildItem -Recurse ($_ + '/src/main') }); if ($sources | Where-Object { $_.LastWriteTime -gt $built }) { exit 3 }" <nul >nul 2>nul
if not "%errorlevel%"=="3" goto run

:build
>&2 echo tubempc: building
pushd "%TUBEMPC_ROOT%"
call mvn --batch-mode --quiet -Dquick -Dmaven.test.skip --projects simulator --also-make package 1>&2 <nul
set "TUBEMPC_BUILT=%errorlevel%"
popd
if not "%TUBEMPC_BUILT%"=="0" goto failed
if not exist "%TUBEMPC_ROOT%\simulator\target\launcher" mkdir "%TUBEMPC_ROOT%\simulator\target\launcher"
copy /y /b "%TUBEMPC_ROOT%\simulator\target\quick\tubempc.jar" "%TUBEMPC_JAR%" >nul
if errorlevel 1 goto failed

:run
set "TUBEMPC_JAVA=java"
set "TUBEMPC_MORE="
if defined TUBEMPC_CLASSPATH set "TUBEMPC_MORE=;%TUBEMPC_CLASSPATH%"
if defined JAVA_HOME set "TUBEMPC_JAVA=%JAVA_HOME%\bin\java"
"%TUBEMPC_JAVA%" %JAVA_OPTS% -cp "%TUBEMPC_JAR%%TUBEMPC_MORE%" org.tubempc.simulator.internal.cli.Main %*
exit /b %errorlevel%

:failed
>&2 echo tubempc: the build failed. It needs Maven on the PATH, and no other tubempc running
exit /b 70
