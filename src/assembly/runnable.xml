<component xmlns="http://maven.apache.org/ASSEMBLY-COMPONENT/2.2.0">
  <fileSets>
    <fileSet><directory>bin</directory><outputDirectory>bin</outputDirectory><fileMode>0755</fileMode></fileSet>
    <fileSet><directory>native-config</directory><outputDirectory>native-config</outputDirectory></fileSet>
  </fileSets>
  <files>
    <file><source>LICENSE</source></file>
    <file><source>examples/simulated.csv</source><outputDirectory>examples</outputDirectory></file>
    <file><source>${project.build.directory}/eknockoff.jar</source><outputDirectory>lib</outputDirectory></file>
  </files>
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <scope>runtime</scope>
    </dependencySet>
  </dependencySets>
</component>
