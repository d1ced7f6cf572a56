<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>distribution</id>
  <formats><format>zip</format></formats>
  <baseDirectory>eknockoff-${project.version}</baseDirectory>
  <fileSets>
    <fileSet><directory>docs</directory></fileSet>
  </fileSets>
  <files>
    <file><source>README.md</source></file>
    <file><source>examples/wheat.csv</source><outputDirectory>examples</outputDirectory></file>
  </files>
  <componentDescriptors><componentDescriptor>runnable.xml</componentDescriptor></componentDescriptors>
</assembly>
