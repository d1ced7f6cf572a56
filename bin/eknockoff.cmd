@echo off
rem Runs eknockoff on Windows, from a distribution or from a checkout, which it builds the first time.
rem To size the heap, set EKNOCKOFF_JAVA_OPTS, for instance to -Xmx8g.
setlocal
set "ROOT=%~dp0.."
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
for /f "usebackq eol=# tokens=1,* delims==" %%A in ("%ROOT%\native-config\environment") do if not defined %%A set "%%A=%%B"
set "JARS=%ROOT%\lib\*"
if exist "%ROOT%\lib\eknockoff.jar" goto run
set "JARS=%ROOT%\target\eknockoff.jar;%ROOT%\target\lib\*"
if exist "%ROOT%\target\lib" goto run
echo eknockoff: building; the first time this downloads about 300 MB. 1>&2
call mvn -B -q -f "%ROOT%\pom.xml" -Dquick -Dmaven.test.skip package dependency:copy-dependencies -DincludeScope=runtime -DoutputDirectory="%ROOT%\target\lib" 1>&2
if errorlevel 1 exit /b 1
:run
"%JAVA%" "@%ROOT%\native-config\jvm.options" "-XX:CompilerDirectivesFile=%ROOT%\native-config\compiler.json" %EKNOCKOFF_JAVA_OPTS% -cp "%JARS%" io.eknockoff.cli.Main %*
exit /b %ERRORLEVEL%
